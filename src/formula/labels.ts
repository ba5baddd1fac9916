// Comparisons of a column with text.
import { add, equal, or } from "./algebra.js";
import { apply, constant, type Node } from "./graph.js";

export type Labels = readonly (readonly [label: string, code: number])[];

/** What the spellings of one category have in common: letter case and spaces do not count. */
export function categoryKey(text: string): string {
  return text.trim().replace(/\s+/g, " ").normalize().toLowerCase();
}

/** 1 where the column has this label, in this spelling or else in any. Undefined if it never has. */
export function hasLabel(column: Node, labels: Labels, text: string): Node | undefined {
  const exact = labels.filter(([label]) => label === text);
  const key = categoryKey(text);
  const matches = exact.length > 0 ? exact : labels.filter(([label]) => categoryKey(label) === key);
  return matches.length === 0 ? undefined : matches.map(([, code]) => equal(column, code)).reduce((a, b) => or(a, b));
}

interface Labelled {
  readonly node: Node;
  readonly labels: Labels;
}

/** Two columns of text number their values differently, so they are compared label by label. */
export function sameLabel(left: Labelled, right: Labelled): Node {
  const exact = new Map(right.labels);
  const loose = new Map(right.labels.map(([label, code]) => [categoryKey(label), code]));
  return left.labels.reduce<Node>((total, [label, code]) => {
    const other = exact.get(label) ?? loose.get(categoryKey(label)) ?? -1;
    return add(total, apply("multiply", equal(left.node, code), equal(right.node, other)));
  }, constant(0));
}
