// Shows a reform's figures.
import type { ReformFigures, Tile } from "../protocol.js";
import { decileChart } from "./charts.js";
import { byId, gridElements, htmlElement } from "./dom.js";

function tileElement({ label, value, interval, details }: Tile, isComplete: boolean): HTMLElement {
  return htmlElement(
    "div",
    {},
    htmlElement("dt", {}, label),
    htmlElement("dd", { class: "value" }, value),
    htmlElement("dd", { class: "interval" }, interval ? `95%: ${interval}` : isComplete ? "" : "95%: …"),
    ...details.map((detail) => htmlElement("dd", {}, detail)),
  );
}

export function showDeciles({ deciles }: ReformFigures): void {
  byId("deciles").replaceChildren(decileChart(deciles, Math.max(280, byId("deciles").clientWidth)));
}

export function showResults(figures: ReformFigures): void {
  const { tiles, grids, warnings, isComplete } = figures;
  byId("tiles").replaceChildren(...tiles.map((tile) => tileElement(tile, isComplete)));
  showDeciles(figures);
  byId("grids").replaceChildren(...grids.flatMap(gridElements));
  // Warnings about intervals come with those, and would otherwise flicker.
  const box = byId("warnings");
  if (!isComplete && !box.hidden) return;
  box.hidden = warnings.length === 0;
  box.querySelector("summary")?.replaceChildren(`Read with care (${warnings.length})`);
  box.querySelector("ul")?.replaceChildren(...warnings.map((warning) => htmlElement("li", {}, warning)));
}

/** The main figures on one line, which stays in view. */
export function summaryLine({ tiles }: ReformFigures): string {
  return tiles
    .filter(({ label }) => !/^(Gain|Losers)/.test(label))
    .map(({ label, value }) => `${label} ${value}`)
    .join(" · ");
}
