// How the R and Python packages call the command. Nothing of the user's is then on a command line, where a shell could
// read it; on Windows, even a program that asks for no shell gets one for a .cmd file.
import { text } from "node:stream/consumers";
import { InputError } from "../input/errors.js";
import { addNamedInput, type NamedInput } from "../input/named-inputs.js";

const FLAG = "--arguments-from-stdin";
const USAGE = `${FLAG} stands alone, and reads a JSON list. Each item is a string, {"name", "text"} or {"name", "file"}.`;

function isNamedInput(item: unknown): item is NamedInput {
  const { name, text, file } = Object(item) as Record<string, unknown>;
  const [content, ...more] = [text, file].filter((given) => given !== undefined);
  return typeof name === "string" && typeof content === "string" && more.length === 0;
}

function parseList(json: string): unknown[] {
  try {
    const items: unknown = JSON.parse(json);
    if (Array.isArray(items)) return items;
  } catch {
    // The usage says what was expected.
  }
  throw new InputError(USAGE);
}

/** The command's arguments: those given, or those on stdin if the flag asks for that. */
export async function commandArguments(given: readonly string[]): Promise<readonly string[]> {
  if (given[0] !== FLAG) return given;
  if (given.length > 1) throw new InputError(USAGE);
  return parseList(await text(process.stdin)).map((item) => {
    if (typeof item === "string") return item;
    if (isNamedInput(item)) return addNamedInput(item);
    throw new InputError(USAGE);
  });
}
