// All that the user has chosen, and its form in the address after the #.
import { type HouseholdEntries, MOST_PINS, type PageSetup, type Setting } from "../protocol.js";

export interface SearchChoices {
  readonly vary: Readonly<Record<string, readonly [number, number]>>;
  readonly aversion: number;
  readonly ranks: string;
  readonly conditions: string;
}

export interface PageState {
  readonly setting: Setting;
  readonly pins: readonly Setting[];
  readonly household: HouseholdEntries;
  readonly search: SearchChoices;
}

/** How the parts of the page read and change the state. */
export interface StateStore {
  get(): PageState;
  change(part: Partial<PageState>): void;
}

function prefixed<Value>(
  entries: URLSearchParams,
  prefix: string,
  read: (text: string) => Value,
): Record<string, Value> {
  const own = [...entries].filter(([key]) => key.startsWith(prefix));
  return Object.fromEntries(own.map(([key, text]) => [key.slice(prefix.length), read(text)]));
}

/** What is no number stays NaN, for the server to refuse. */
const numberIn = (text: string): number => (text.trim() === "" ? Number.NaN : Number(text));

function settingIn(entries: URLSearchParams, setup: PageSetup): Setting {
  return { values: prefixed(entries, "set.", numberIn), balance: (entries.get("balance") ?? setup.balance) || null };
}

/** Equal for equal settings. */
export function settingText({ values, balance }: Setting): string {
  const moved = Object.keys(values).filter((name) => name !== balance);
  const entries = moved.sort().map((name) => [`set.${name}`, String(values[name])]);
  return new URLSearchParams([...entries, ["balance", balance ?? ""]]).toString();
}

/** Those of `--vary`, or else all of a tax that has few. */
function usualSearch({ sliders, varied, balance }: PageSetup): SearchChoices["vary"] {
  const free = sliders.filter(({ name }) => name !== balance);
  const rates = free.filter(({ name }) => !name.endsWith(".from"));
  const chosen = varied.length > 0 ? free.filter(({ name }) => varied.includes(name)) : rates.length <= 3 ? rates : [];
  return Object.fromEntries(chosen.map(({ name, from, to }) => [name, [from, to]]));
}

export function stateInAddress(hash: string, setup: PageSetup): PageState {
  const entries = new URLSearchParams(hash.replace(/^#/, ""));
  const bounds = (text: string): [number, number] => {
    const [from, to = ""] = text.split("~");
    return [numberIn(from), numberIn(to)];
  };
  return {
    setting: settingIn(entries, setup),
    pins: entries
      .getAll("pin")
      .slice(0, MOST_PINS)
      .map((text) => settingIn(new URLSearchParams(text), setup)),
    household: {
      segment: entries.get("segment") ?? undefined,
      worker: entries.get("worker") ?? undefined,
      values: prefixed(entries, "household.", (text) => (text === "" ? null : Number(text))),
    },
    search: {
      vary: entries.has("aversion") ? prefixed(entries, "vary.", bounds) : usualSearch(setup),
      aversion: numberIn(entries.get("aversion") ?? "1"),
      ranks: entries.get("ranks") ?? "",
      conditions: entries.get("conditions") ?? "",
    },
  };
}

export function addressOf({ setting, pins, household, search }: PageState): string {
  const optional = {
    segment: household.segment,
    worker: household.worker,
    ranks: search.ranks,
    conditions: search.conditions,
  };
  const entries = [
    ...new URLSearchParams(settingText(setting)),
    ...pins.map((pin) => ["pin", settingText(pin)]),
    ...Object.entries(household.values).map(([key, value]) => [`household.${key}`, String(value ?? "")]),
    ...Object.entries(search.vary).map(([name, bounds]) => [`vary.${name}`, bounds.join("~")]),
    ["aversion", String(search.aversion)],
    ...Object.entries(optional).flatMap(([key, text]) => (text ? [[key, text]] : [])),
  ];
  return `#${new URLSearchParams(entries)}`;
}
