import type { Figure } from "./grid.js";

type Shown = number | null | undefined;

/** A figure that does not exist, such as the standard error of a fixed parameter, is a dash and never NaN. */
function figure(value: Shown, show: (value: number) => string): Figure {
  if (value === null || value === undefined || !Number.isFinite(value)) return { value: null, text: "-" };
  return { value, text: show(value).replace(/^[-+](?=[0.,]*%?$)/, "") };
}

/** By the number of decimals. Making a format costs far more than using it. */
const formats: Intl.NumberFormat[] = [];

function withDecimals(value: number, places: number): string {
  formats[places] ??= new Intl.NumberFormat("en-US", { minimumFractionDigits: places, maximumFractionDigits: places });
  return formats[places].format(value);
}

/** `1,234.50` */
export function decimals(value: Shown, places: number): Figure {
  return figure(value, (x) => withDecimals(x, places));
}

/** At least so many significant digits, and all of the whole part: `0.001235`, `12.35`, `123,457`, `1.235e-9`. */
export function significant(value: Shown, digits = 4): Figure {
  return figure(value, (x) => {
    if (x === 0) return "0";
    const exponent = Number(x.toExponential(digits - 1).split("e")[1]);
    if (exponent < -5 || exponent >= 15) return x.toExponential(digits - 1);
    return withDecimals(x, Math.max(0, digits - 1 - exponent));
  });
}

/** A share as `12.3%`. */
export function percent(share: Shown, places = 1): Figure {
  return figure(share, (x) => `${withDecimals(100 * x, places)}%`);
}

/** A change, with its plus sign. */
export function signed({ value, text }: Figure): Figure {
  return { value, text: value !== null && value > 0 && /[1-9]/.test(text) ? `+${text}` : text };
}

export function pValue(p: Shown): Figure {
  return figure(p, (x) => (x < 0.001 ? "<0.001" : x.toFixed(3)));
}
