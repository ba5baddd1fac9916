// Conditions that a formula needs of each row, such as rising thresholds. Where one fails the formula is undefined,
// and the precondition supplies the message.
import { apply, constant, inOrder, type Node } from "./graph.js";

export interface Precondition {
  /** Above 0 in the rows that fail. */
  readonly fails: Node;
  /** The whole message, given the rows that fail in words, such as "rows 4, 7 of psid.csv". */
  readonly message: (rows: string) => string;
}

/** Each message belongs to a NaN constant of its own, which stays the same node when a formula is rewritten. */
const messages = new WeakMap<Node, Precondition["message"]>();

/** The value where the precondition holds, and NaN elsewhere. */
export function requiring({ fails, message }: Precondition, value: Node): Node {
  const notANumber = constant(Number.NaN);
  messages.set(notANumber, message);
  return apply("add", value, apply("select", fails, notANumber, 0));
}

export function preconditionsOf(formula: Node): Precondition[] {
  return inOrder([formula]).flatMap(({ op, args: [fails, whenFailing] }) => {
    const message = op === "select" ? messages.get(whenFailing) : undefined;
    return message ? [{ fails, message }] : [];
  });
}
