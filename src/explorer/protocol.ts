// What the page and the server send each other. Figures travel as text, formatted as `simulate` prints them.
import type { Grid } from "../report/formats/grid.js";

/** The most bytes in a request's body. */
export const REQUEST_LIMIT = 65_536;
export const MOST_PINS = 6;

/** The reform as the user has set it. */
export interface Setting {
  /** The parameters that differ from the tax file's. */
  readonly values: Readonly<Record<string, number>>;
  /** The parameter that holds revenue. */
  readonly balance: string | null;
}

export interface Slider {
  readonly name: string;
  /** The table of marginal rates that it is in, if any. */
  readonly table: string | null;
  readonly written: number;
  readonly from: number;
  readonly to: number;
  readonly step: number;
}

export interface PageSetup {
  readonly title: string;
  readonly subtitle: string;
  readonly sliders: readonly Slider[];
  readonly balance: string | null;
  /** The parameters that `--vary` names. */
  readonly varied: readonly string[];
}

/** One main figure. */
export interface Tile {
  readonly label: string;
  readonly value: string;
  readonly interval: string | null;
  readonly details: readonly string[];
}

export interface ShareBar {
  readonly share: number;
  readonly interval: readonly [low: number, high: number] | null;
}

export interface ReformFigures {
  /** How the setting differs from the tax file. */
  readonly changes: string;
  readonly balancedAt: number | null;
  /** False if intervals were left for a second request. */
  readonly isComplete: boolean;
  readonly tiles: readonly Tile[];
  readonly deciles: readonly { readonly label: string; readonly winners: ShareBar; readonly losers: ShareBar }[];
  readonly grids: readonly Grid[];
  readonly warnings: readonly string[];
}

/** What the user has entered for the example household. The rest is typical of the segment. Null is a missing value. */
export interface HouseholdEntries {
  readonly segment?: string;
  readonly worker?: string;
  readonly values: Readonly<Record<string, number | null>>;
}

export interface HouseholdField {
  readonly key: string;
  readonly label: string;
  readonly value: number | null;
  /** For a column of text. */
  readonly choices?: readonly (readonly [text: string, code: number])[];
}

/** A straight piece of a budget line. */
export interface LinePiece {
  readonly hours: readonly [from: number, to: number];
  readonly income: readonly [from: number, to: number];
  readonly rate: number;
}

export interface ExampleHousehold {
  readonly segments: readonly string[];
  readonly segment: string | null;
  readonly workers: readonly string[];
  readonly worker: string;
  readonly fields: readonly HouseholdField[];
  /** Null if they cannot be drawn. `notes` then says why. */
  readonly lines: { readonly before: readonly LinePiece[]; readonly after: readonly LinePiece[] } | null;
  readonly notes: readonly string[];
}

export interface BestValuesRequest {
  readonly setting: Setting;
  readonly vary: Readonly<Record<string, readonly [number, number]>>;
  readonly aversion?: number;
  readonly ranks?: "gini" | "aaberge";
  readonly subjectTo: readonly string[];
}

export interface BestValues {
  readonly values: Readonly<Record<string, number>>;
  readonly grids: readonly Grid[];
  readonly warnings: readonly string[];
}

/** A file for the browser to save. */
export interface Download {
  readonly name: string;
  readonly text: string;
}

/** By path: the JSON that is posted, and the JSON that answers it. A request that fails gets `{ fault }`. */
export interface Endpoints {
  setup: { request: object; answer: PageSetup };
  figures: { request: { readonly setting: Setting; readonly intervals: boolean }; answer: ReformFigures };
  household: { request: { readonly setting: Setting; readonly household: HouseholdEntries }; answer: ExampleHousehold };
  best: { request: BestValuesRequest; answer: BestValues };
  "tax-file": { request: { readonly setting: Setting }; answer: Download };
  report: { request: { readonly settings: readonly Setting[] }; answer: Download };
}
