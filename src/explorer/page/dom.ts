// Builds the page's elements. Text only ever becomes a text node, so that users' names cannot become markup.
import { type Grid, textOf } from "../../report/formats/grid.js";

type Attributes = Readonly<Record<string, string | number>>;
type Child = Node | string;

function filled<Kind extends Element>(node: Kind, attributes: Attributes, children: readonly Child[]): Kind {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.append(...children);
  return node;
}

export function htmlElement<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: readonly Child[]
): HTMLElementTagNameMap[Tag] {
  return filled(document.createElement(tag), attributes, children);
}

export function svgElement(tag: string, attributes: Attributes = {}, ...children: readonly Child[]): SVGElement {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

export function buttonFor(text: string, label: string, onClick: () => void): HTMLButtonElement {
  const button = htmlElement("button", { type: "button", "aria-label": label }, text);
  button.addEventListener("click", onClick);
  return button;
}

export function labelledField(label: string, control: HTMLElement): HTMLElement {
  return htmlElement("label", { class: "field" }, label, control);
}

export function numberBox(value: number | null, attributes: Attributes = {}): HTMLInputElement {
  return htmlElement("input", { type: "number", step: "any", value: value ?? "", ...attributes });
}

export function optionsFor(choices: readonly (readonly [text: string, value: string | number])[]): HTMLOptionElement[] {
  return choices.map(([text, value]) => htmlElement("option", { value }, text));
}

/** A table whose first column heads its rows. In a narrow window it scrolls, by keyboard too. */
export function scrollingTable(
  title: string,
  header: readonly Child[],
  sections: readonly (readonly (readonly Child[])[])[],
): HTMLElement {
  const row = (cells: readonly Child[]): HTMLElement =>
    htmlElement(
      "tr",
      {},
      ...header.map((_, j) =>
        j === 0 ? htmlElement("th", { scope: "row" }, cells[j] ?? "") : htmlElement("td", {}, cells[j] ?? ""),
      ),
    );
  const table = htmlElement(
    "table",
    {},
    htmlElement("caption", {}, title),
    htmlElement("thead", {}, htmlElement("tr", {}, ...header.map((cell) => htmlElement("th", { scope: "col" }, cell)))),
    ...sections.map((rows) => htmlElement("tbody", {}, ...rows.map(row))),
  );
  return htmlElement("div", { class: "scroll", tabindex: 0, role: "group", "aria-label": title }, table);
}

export function gridElements({ title = "", header, sections, notes = [] }: Grid): HTMLElement[] {
  const texts = sections.map((rows) => rows.map((cells) => cells.map((cell) => textOf(cell))));
  return [scrollingTable(title, header, texts), ...notes.map((note) => htmlElement("p", { class: "note" }, note))];
}
