// Pinned reforms, side by side with the current one.
import type { ReformFigures, Setting } from "../protocol.js";
import { askServer } from "./client.js";
import { buttonFor, byId, htmlElement, scrollingTable } from "./dom.js";
import { type StateStore, settingText } from "./state.js";

export interface PinTable {
  /** `current` are the figures that the page shows, and `setting` is theirs. */
  show(current?: { readonly setting: Setting; readonly figures: ReformFigures }): void;
}

function twoLines(main: string, minor: string): HTMLElement {
  return htmlElement("span", {}, main, htmlElement("small", {}, minor));
}

export function mountPins(store: StateStore): PinTable {
  /** By setting: its figures, or what to say in their place. */
  const known = new Map<string, ReformFigures | string>();
  let current: Parameters<PinTable["show"]>[0];

  function figuresOf(pin: Setting): ReformFigures | string {
    const key = settingText(pin);
    if (!known.has(key) && current?.figures.isComplete && settingText(current.setting) === key)
      known.set(key, current.figures);
    if (!known.has(key)) {
      known.set(key, "Computing…");
      askServer("figures", { setting: pin, intervals: true })
        .catch((error: Error) => error.message)
        .then((answer) => {
          known.set(key, answer);
          draw();
        });
    }
    return known.get(key) as ReformFigures | string;
  }

  function buttons(pin: Setting, n: number): HTMLElement {
    const remove = (): void => {
      store.change({ pins: store.get().pins.filter((other) => other !== pin) });
      byId("pin").focus({ preventScroll: true });
    };
    const restore = buttonFor("Restore", `Restore pin ${n + 1}`, () => store.change({ setting: pin }));
    return htmlElement("span", {}, restore, " ", buttonFor("Remove", `Remove pin ${n + 1}`, remove));
  }

  function draw(): void {
    const { pins } = store.get();
    byId("pins").hidden = pins.length === 0;
    const columns = [...pins.map(figuresOf), current?.figures ?? ""];
    const header = columns.map((own, n) =>
      twoLines(
        n < pins.length ? `Pin ${n + 1}` : "Current",
        typeof own === "string" ? own : own.changes || "as in the file",
      ),
    );
    const rows = (columns.find((own) => typeof own !== "string")?.tiles ?? []).map(({ label }, t) => [
      label,
      ...columns.map((own) =>
        typeof own === "string" ? "" : twoLines(own.tiles[t].value, own.tiles[t].interval ?? ""),
      ),
    ]);
    const table = byId("pin-table");
    const focused = [...table.querySelectorAll("button")].indexOf(document.activeElement as HTMLButtonElement);
    table.replaceChildren(
      scrollingTable("Changes, with 95% intervals", ["Figure", ...header], [rows, [["", ...pins.map(buttons)]]]),
    );
    table.querySelectorAll("button")[focused]?.focus();
  }

  return {
    show(latest): void {
      current = latest;
      draw();
    },
  };
}
