import { requireTruth, timedFit } from "./answers.mjs";
import { drawCouples, SPEC, TRUTH } from "./couples-model.mjs";
import { apart } from "./measure.mjs";
import { guided, multiple, row } from "./rows.mjs";

export const fit = (households) => timedFit(SPEC, drawCouples(households));

export function* rows({ full }) {
  const small = apart(import.meta.url, "fit", 100_000);
  requireTruth(small, TRUTH);
  yield guided(`Couples, 100,000 × 32, estimated whole (${small.iterations} iterations)`, small, 6, 600e6);
  if (!full) return;
  const large = apart(import.meta.url, "fit", 1_000_000);
  requireTruth(large, TRUTH);
  const [time, memory] = [large.seconds / small.seconds, large.bytes / small.bytes];
  yield row(`The same, 1,000,000 households (${large.iterations} iterations)`, large, {
    ratio: `${multiple(time)} the time, ${multiple(memory)} the memory`,
    goal: "at most 12×",
    isMet: time <= 12 && memory <= 12,
  });
}
