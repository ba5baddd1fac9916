// The words of a progress line, with the time that is left at the pace so far.
import type { Progress } from "../input/progress.js";

/** A larger total counts bytes, cells or households, and is shown as a share. */
const MOST_COUNTED = 10_000;
/** A pace is not judged, nor a time shown, before so many seconds. */
const LEAST_SECONDS = 1;
const BAR_LENGTH = 20;

function durationOf(seconds: number): string {
  if (seconds < 90) return `${Math.max(1, Math.round(seconds))} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/**
 * Gives a function that words each report, at a time in seconds, in at most `width` characters. The pace is measured
 * from a step's first report, so work that was resumed from a checkpoint does not count.
 */
export function progressWriter(): (progress: Progress, now: number, width: number) => string {
  const steps = new Map<string, { readonly began: number; readonly first: number; last: number; total?: number }>();
  return ({ task, done, total }, now, width) => {
    const known = steps.get(task);
    const goesOn = known && known.total === total && done >= known.last && known.last !== total;
    const step = goesOn ? known : { began: now, first: done, last: done, total };
    step.last = done;
    steps.set(task, step);
    const seconds = now - step.began;
    const isTimed = seconds >= LEAST_SECONDS && done > step.first;
    if (!total) {
      const state = ` ${done.toLocaleString("en-US")}${isTimed ? `, ${durationOf(seconds)} so far` : ""}`;
      return (task.slice(0, Math.max(0, width - state.length)) + state).slice(0, width);
    }
    const share = Math.min(1, done / total);
    const left =
      isTimed && done < total ? `, ${durationOf((seconds * (total - done)) / (done - step.first))} left` : "";
    const state = ` ${total > MOST_COUNTED ? `${Math.floor(100 * share)}%` : `${done} of ${total}`}${left}`;
    const bar = ` [${"#".repeat(Math.round(BAR_LENGTH * share)).padEnd(BAR_LENGTH)}]`;
    // A narrow terminal loses the bar first, and then the end of the label.
    const label = (task + bar + state).length <= width ? task + bar : task.slice(0, Math.max(0, width - state.length));
    return (label + state).slice(0, width);
  };
}
