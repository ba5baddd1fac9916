// Numbers in YAML that arrive as text: in quotes, or pasted from a document with its own minus sign.
import { z } from "zod";

/** The minus sign, and the hyphens and dashes that word processors put in its place. */
export const TYPOGRAPHIC_MINUS = /[\u2010-\u2014\u2212\ufe63\uff0d]/;

/** The number that a text plainly is, or else the value as it came. */
export function numberIfPlain(value: unknown): unknown {
  if (typeof value !== "string") return value;
  const text = value.trim().replace(new RegExp(TYPOGRAPHIC_MINUS, "g"), "-");
  return /^[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?$/i.test(text) ? Number(text) : value;
}

/** A number, also as "0.25" or −500. Text that could mean more than one number, such as "1,000", is refused. */
export const lenientNumberSchema = z.preprocess(numberIfPlain, z.number());
