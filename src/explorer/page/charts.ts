// The page's charts, as SVG. Series differ in position, outline or dashes, and not in color alone.
import type { LinePiece, ReformFigures, ShareBar } from "../protocol.js";
import { htmlElement, svgElement } from "./dom.js";

type Scale = (value: number) => number;

const linear =
  ([from, to]: readonly number[], [start, end]: readonly number[]): Scale =>
  (value) =>
    start + ((value - from) * (end - start)) / (to - from);

/** Round values that span the range. */
function ticksOver(least: number, most: number): number[] {
  const rough = (most - least > 1e-9 ? most - least : 1) / 5;
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * ([1, 2, 5].find((digit) => digit * unit >= rough) ?? 10);
  const first = Math.floor(least / step + 1e-9);
  const length = Math.max(2, Math.ceil(most / step - 1e-9) - first + 1);
  return Array.from({ length }, (_, n) => (first + n) * step);
}

const label = (x: number, y: number, anchor: string, text: string): SVGElement =>
  svgElement("text", { x, y, "text-anchor": anchor }, text);
const rule = (kind: string, x1: number, y1: number, x2: number, y2: number): SVGElement =>
  svgElement("line", { class: kind, x1, y1, x2, y2 });
const asPercent = (share: number): string => `${Number((100 * share).toFixed(1))}%`;
const asAmount = (value: number): string => value.toLocaleString("en-US", { maximumSignificantDigits: 7 });

function chartFigure(caption: string, width: number, height: number, parts: readonly SVGElement[]): HTMLElement {
  const svg = svgElement("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": caption }, ...parts);
  return htmlElement("figure", {}, htmlElement("figcaption", {}, caption), svg);
}

/** Winners stand above the axis, and losers hang below it. */
export function decileChart(deciles: ReformFigures["deciles"], width: number): HTMLElement {
  const [left, height] = [62, 200];
  const x = linear([0, deciles.length], [left, width]);
  const y = linear([-1, 1], [height - 26, 8]);
  const bar = (n: number, kind: string, side: number, { share, interval }: ShareBar): SVGElement[] => {
    const box = { x: x(n + 0.18), width: x(0.64) - left, y: Math.min(y(0), y(side * share)), height: y(0) - y(share) };
    const title = svgElement("title", {}, `Decile ${deciles[n].label}: ${asPercent(share)} ${kind}`);
    const whisker = interval
      ? [rule("interval", x(n + 0.5), y(side * interval[0]), x(n + 0.5), y(side * interval[1]))]
      : [];
    return [svgElement("rect", { class: kind, ...box }, title), ...whisker];
  };
  const side = (text: string, at: number): SVGElement =>
    svgElement("text", { "text-anchor": "middle", transform: `translate(12 ${y(at)}) rotate(-90)` }, text);
  const caption =
    "Households that win and lose in each decile of baseline income, the poorest first. Lines are 95% intervals.";
  return chartFigure(caption, width, height, [
    ...[-1, -0.5, 0, 0.5, 1].flatMap((tick) => [
      rule("grid", left, y(tick), width, y(tick)),
      label(left - 6, y(tick) + 4, "end", asPercent(Math.abs(tick))),
    ]),
    side("Win", 0.5),
    side("Lose", -0.5),
    ...deciles.flatMap((own, n) => [
      ...bar(n, "winners", 1, own.winners),
      ...bar(n, "losers", -1, own.losers),
      label(x(n + 0.5), height - 8, "middle", own.label),
    ]),
    rule("axis", left, y(0), width, y(0)),
  ]);
}

const LINE_CHART = { width: 430, height: 230, left: 58, right: 18, top: 26, bottom: 38 };

function beforeAndAfter(
  caption: string,
  worker: string,
  lines: Readonly<Record<"before" | "after", readonly LinePiece[]>>,
  ends: (piece: LinePiece) => readonly number[],
  show: (value: number) => string,
  alwaysShown: readonly number[] = [],
): HTMLElement {
  const { width, height, left, right, top, bottom } = LINE_CHART;
  const pieces = [...lines.before, ...lines.after];
  const values = [...pieces.flatMap(ends), ...alwaysShown];
  const ticks = ticksOver(
    values.reduce((a, b) => Math.min(a, b)),
    values.reduce((a, b) => Math.max(a, b)),
  );
  const most = pieces.reduce((longest, { hours }) => Math.max(longest, hours[1]), 0);
  const x = linear([0, most], [left, width - right]);
  const y = linear([ticks[0], ticks[ticks.length - 1]], [height - bottom, top]);
  const path = (own: readonly LinePiece[]): string =>
    `M${own.flatMap((piece) => piece.hours.map((hours, end) => `${x(hours).toFixed(1)} ${y(ends(piece)[end]).toFixed(1)}`)).join("L")}`;
  return chartFigure(caption, width, height, [
    ...ticks.flatMap((tick) => [
      rule("grid", left, y(tick), width - right, y(tick)),
      label(left - 6, y(tick) + 4, "end", show(tick)),
    ]),
    ...ticksOver(0, most)
      .filter((tick) => tick <= most)
      .map((tick) => label(x(tick), height - bottom + 16, "middle", asAmount(tick))),
    label(x(most / 2), height - 4, "middle", `Hours, ${worker}`),
    ...alwaysShown.map((tick) => rule("axis", left, y(tick), width - right, y(tick))),
    ...(["after", "before"] as const).flatMap((kind, n) => [
      svgElement("path", { class: kind, d: path(lines[kind]) }),
      rule(kind, left + 110 * (1 - n), 10, left + 110 * (1 - n) + 28, 10),
      label(left + 110 * (1 - n) + 34, 14, "start", kind === "before" ? "Baseline" : "Reform"),
    ]),
  ]);
}

export function householdCharts(
  worker: string,
  lines: Readonly<Record<"before" | "after", readonly LinePiece[]>>,
): HTMLElement[] {
  return [
    beforeAndAfter("Budget line: disposable income", worker, lines, ({ income }) => income, asAmount),
    beforeAndAfter("Marginal tax rate, net of benefits", worker, lines, ({ rate }) => [rate, rate], asPercent, [0]),
  ];
}
