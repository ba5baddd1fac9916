import type { Choices } from "../behavior.js";
import type { ChoiceThresholds } from "./envelope.js";
import type { Line } from "./line.js";
import { type TasteDistribution, tasteCdf } from "./tastes.js";

/** The kernel is fastest on about so many jobs at a time. */
const JOBS_AT_A_TIME = 65_536;

/** Collects the choices of one household after another, from the block's first on. */
export class JobList {
  private from = 0;
  private starts = [0];
  private length = 0;
  private columns = [0, 1, 2].map(() => new Float64Array(1024));
  /** The current household's probability of not working, which is one job at all wages. */
  private notWorking = 0;

  private push(hours: number, wage: number, probability: number): void {
    if (this.length === this.columns[0].length) {
      this.columns = this.columns.map((old) => {
        const larger = new Float64Array(2 * old.length);
        larger.set(old);
        return larger;
      });
    }
    this.columns[0][this.length] = hours;
    this.columns[1][this.length] = wage;
    this.columns[2][this.length++] = probability;
  }

  add(hours: number, wage: number, probability: number): void {
    if (hours === 0) this.notWorking += probability;
    else this.push(hours, wage, probability);
  }

  /** Adds each point of the line that one of these tastes chooses. Their probabilities sum to `weight`. */
  addPoints(line: Line, chosen: ChoiceThresholds, tastes: TasteDistribution, wage: number, weight: number): void {
    for (let m = 0, left = 1; left > 0; m++) {
      const beyond = tasteCdf(tastes, chosen.thresholds[m + 1]);
      if (beyond >= left) continue;
      this.add(line.hours[chosen.points[m]], wage, weight * (left - beyond));
      left = beyond;
    }
  }

  endHousehold(): void {
    this.push(0, 0, this.notWorking);
    this.notWorking = 0;
    this.starts.push(this.length);
  }

  get isFull(): boolean {
    return this.length >= JOBS_AT_A_TIME;
  }

  /** The households that have ended since the last call. */
  take(): Choices {
    const [hours, wages, probabilities] = this.columns.map((values) => values.slice(0, this.length));
    const [from, households, starts] = [this.from, this.starts.length - 1, Int32Array.from(this.starts)];
    this.from += households;
    this.starts = [0];
    this.length = 0;
    return { from, households, starts, hours: [hours], wages: [wages], probabilities };
  }
}
