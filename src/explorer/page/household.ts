// The example household: its form, its charts and its table.
import type { ExampleHousehold, HouseholdEntries, HouseholdField, LinePiece, Setting } from "../protocol.js";
import { householdCharts } from "./charts.js";
import { askServer, latestTask } from "./client.js";
import { buttonFor, byId, htmlElement, labelledField, numberBox, optionsFor, scrollingTable } from "./dom.js";
import type { StateStore } from "./state.js";

const TABLE_STEPS = 10;

function lineTable({ before, after }: NonNullable<ExampleHousehold["lines"]>): HTMLElement {
  const most = before[before.length - 1].hours[1];
  const amount = (value: number): string =>
    value.toLocaleString("en-US", { maximumFractionDigits: most < 200 ? 1 : 0 });
  const cellsAt = (pieces: readonly LinePiece[], at: number): string[] => {
    const { hours, income, rate } = pieces.find((piece) => at < piece.hours[1]) ?? pieces[pieces.length - 1];
    return [
      amount(income[0] + ((at - hours[0]) * (income[1] - income[0])) / (hours[1] - hours[0])),
      `${(100 * rate).toFixed(1)}%`,
    ];
  };
  const rows = Array.from({ length: TABLE_STEPS + 1 }, (_, n) => (n * most) / TABLE_STEPS).map((at) => [
    amount(at),
    ...cellsAt(before, at),
    ...cellsAt(after, at),
  ]);
  const header = ["Hours", "Income, baseline", "Marginal rate", "Income, reform", "Marginal rate"];
  return scrollingTable("Just above each level of hours", header, [rows]);
}

/** Gives the function that draws the household under a setting whose balancing parameter is solved already. */
export function mountHousehold(store: StateStore): (setting: Setting) => void {
  const enter = (part: Partial<HouseholdEntries>): void =>
    store.change({ household: { ...store.get().household, ...part } });

  function fieldControl({ key, value, choices }: HouseholdField): HTMLInputElement | HTMLSelectElement {
    const control = choices ? htmlElement("select", {}, ...optionsFor(choices)) : numberBox(value);
    control.value = String(value ?? "");
    control.addEventListener("change", () => {
      const entered = control.value === "" ? null : Number(control.value);
      enter({ values: { ...store.get().household.values, [key]: entered } });
    });
    return control;
  }

  function choice(
    label: string,
    names: readonly string[],
    chosen: string | null,
    choose: (name: string) => void,
  ): HTMLElement[] {
    if (names.length < 2) return [];
    const select = htmlElement("select", {}, ...optionsFor(names.map((name) => [name, name])));
    select.value = chosen ?? "";
    select.addEventListener("change", () => choose(select.value));
    return [labelledField(label, select)];
  }

  const form = byId("household-fields");
  const reset = buttonFor("Typical values", "Typical values", () => enter({ values: {} }));
  /** By all that an element shows. An element that has not changed stays, and so keeps the focus and what is being typed. */
  let shown = new Map<string, HTMLElement[]>();

  function showForm({ segments, segment, workers, worker, fields }: ExampleHousehold): void {
    const next = new Map<string, HTMLElement[]>();
    const keep = (key: string, value: string | number | null, build: () => HTMLElement[]): void => {
      const elements = shown.get(key) ?? build();
      const control = elements[0]?.querySelector<HTMLInputElement>("input, select");
      if (control && control !== document.activeElement) control.value = String(value ?? "");
      next.set(key, elements);
    };
    keep("segment", segment, () =>
      choice("Kind of household", segments, segment, (name) => enter({ segment: name, worker: undefined, values: {} })),
    );
    keep(`workers ${workers}`, worker, () =>
      choice("Whose hours move", workers, worker, (name) => enter({ worker: name })),
    );
    for (const field of fields)
      keep(JSON.stringify([field.key, field.choices]), field.value, () => [
        labelledField(field.label, fieldControl(field)),
      ]);
    shown = next;
    const elements = [...[...next.values()].flat(), reset];
    for (const child of [...form.children]) if (!elements.includes(child as HTMLElement)) child.remove();
    for (const [n, element] of elements.entries())
      if (form.children[n] !== element) form.insertBefore(element, form.children[n] ?? null);
  }

  const task = latestTask((message) => byId("household-notes").replaceChildren(message));
  return (setting) =>
    task.start(async (signal) => {
      const example = await askServer("household", { setting, household: store.get().household }, signal);
      const { lines, notes, worker } = example;
      showForm(example);
      byId("household-notes").replaceChildren(notes.join(" "));
      byId("household-charts").replaceChildren(...(lines ? householdCharts(worker, lines) : []));
      byId("household-table").replaceChildren(...(lines ? [lineTable(lines)] : []));
    });
}
