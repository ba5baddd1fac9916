// The sliders and boxes of the tax's parameters, and the choice of the one that holds revenue.
import type { PageSetup, Slider } from "../protocol.js";
import { byId, htmlElement, numberBox, optionsFor } from "./dom.js";
import type { StateStore } from "./state.js";

/** A table with more numbers than this starts folded. */
const MOST_UNFOLDED = 6;

interface Control {
  readonly element: HTMLElement;
  show(value: number, isSolved: boolean): void;
}

function controlFor({ name, written, from, to, step }: Slider, id: string, set: (value: number) => void): Control {
  const box = numberBox(written, { id, "aria-label": name, "aria-describedby": `${id}-note` });
  const range = htmlElement("input", { type: "range", min: from, max: to, step, "aria-label": `${name}, slider` });
  const note = htmlElement("small", { id: `${id}-note` });
  range.addEventListener("input", () => set(range.valueAsNumber));
  // Not at each key, since "0.35" begins as "0".
  box.addEventListener("change", () => {
    const isNumber = Number.isFinite(box.valueAsNumber);
    box.setAttribute("aria-invalid", String(!isNumber));
    if (isNumber) set(box.valueAsNumber);
    else note.textContent = "Give a number";
  });
  let shown: string | undefined;
  return {
    element: htmlElement("div", { class: "slider" }, htmlElement("label", { for: id }, name, note), box, range),
    show(value, isSolved): void {
      // Leaves alone what the user is typing.
      if (shown === `${value} ${isSolved}`) return;
      shown = `${value} ${isSolved}`;
      box.value = String(isSolved ? Number(value.toPrecision(5)) : value);
      box.setAttribute("aria-invalid", "false");
      // A slider stretches to a value from its box, and shrinks again unless it is being dragged.
      if (range !== document.activeElement) [range.min, range.max] = [String(from), String(to)];
      if (value < Number(range.min)) range.min = String(from - step * Math.ceil((from - value) / step));
      if (value > Number(range.max)) range.max = String(value);
      range.value = String(value);
      range.setAttribute("aria-valuetext", box.value);
      box.disabled = range.disabled = isSolved;
      note.textContent = isSolved
        ? "Solved to hold revenue"
        : value === written
          ? "As in the file"
          : `Changed from ${written}`;
    },
  };
}

/** Gives the function that shows the state, with the value last solved for the balancing parameter. */
export function mountParameters(
  { sliders, balance: usual }: PageSetup,
  store: StateStore,
): (solved: number | null) => void {
  let lastSolved: number | null = null;
  const controls = sliders.map((slider, n) =>
    controlFor(slider, `parameter-${n}`, (value) => {
      const { values, balance } = store.get().setting;
      const others = Object.entries(values).filter(([name]) => name !== slider.name);
      const own = value === slider.written ? [] : [[slider.name, value]];
      store.change({ setting: { values: Object.fromEntries([...others, ...own]), balance } });
    }),
  );
  const elementsIn = (table: string | null): HTMLElement[] =>
    controls.filter((_, n) => sliders[n].table === table).map(({ element }) => element);
  const tables = [...new Set(sliders.flatMap(({ table }) => table ?? []))].map((table) => {
    const elements = elementsIn(table);
    const folded = htmlElement("details", {}, htmlElement("summary", {}, `Table: ${table}`), ...elements);
    folded.open = elements.length <= MOST_UNFOLDED;
    return folded;
  });
  const none =
    sliders.length === 0 ? ['This tax has no parameters. Move its numbers under "parameters" in its file.'] : [];
  byId("sliders").replaceChildren(...none, ...elementsIn(null), ...tables);

  const select = byId<HTMLSelectElement>("balance");
  select.replaceChildren(...optionsFor([["nothing", ""], ...sliders.map(({ name }) => [name, name] as const)]));
  select.addEventListener("change", () => {
    // The parameter that is let go stays where it was solved.
    const { values, balance } = store.get().setting;
    const kept = balance !== null && lastSolved !== null ? { [balance]: Number(lastSolved.toPrecision(6)) } : {};
    store.change({ setting: { values: { ...values, ...kept }, balance: select.value || null } });
  });
  byId("reset").addEventListener("click", () => store.change({ setting: { values: {}, balance: usual } }));

  return (solved) => {
    const { values, balance } = store.get().setting;
    lastSolved = solved;
    select.value = balance ?? "";
    for (const [n, { name, written }] of sliders.entries()) {
      const value = Object.hasOwn(values, name) ? values[name] : written;
      controls[n].show(name === balance ? (solved ?? value) : value, name === balance);
    }
  };
}
