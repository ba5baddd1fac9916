import { randomInt } from "node:crypto";

/**
 * Numbers distinct texts in the order in which they arrive. They are held as UTF-8 in one buffer: for a million ids,
 * a Map of strings takes several times the time and memory.
 */
export class TextCodes {
  size = 0;
  private bytes = Buffer.alloc(256);
  /** Text k runs from starts[k] to starts[k + 1]. */
  private starts = new Uint32Array(20);
  /** Open addressing, at most 5/8 full. Each slot is a hash and the text's code plus 1, or two zeros. */
  private slots = new Int32Array(64);
  /** No file can be made to collide, and the codes do not depend on it. */
  private readonly seed = randomInt(2 ** 30);

  /** The text's code. A new text gets the next. */
  codeOf(text: string): number {
    const start = this.reserve(3 * text.length);
    const { bytes } = this;
    for (let i = 0; i < text.length; i++) {
      const character = text.charCodeAt(i);
      if (character >= 0x80) return this.codeOfLast(start, start + bytes.write(text, start));
      bytes[start + i] = character;
    }
    return this.codeOfLast(start, start + text.length);
  }

  /** The same for valid UTF-8. */
  codeOfBytes(source: Uint8Array, from: number, to: number): number {
    const start = this.reserve(to - from);
    const { bytes } = this;
    for (let at = from; at < to; at++) bytes[start + at - from] = source[at];
    return this.codeOfLast(start, start + to - from);
  }

  /** Returns a function that gives the texts so far, and makes their strings on its first call. */
  textMaker(): () => readonly string[] {
    const { bytes, starts, size } = this;
    let texts: string[] | undefined;
    return () => {
      texts ??= Array.from({ length: size }, (_, code) => bytes.toString("utf8", starts[code], starts[code + 1]));
      return texts;
    };
  }

  /** Makes room after the last text, and returns where it begins. */
  private reserve(length: number): number {
    const start = this.starts[this.size];
    if (start + length > this.bytes.length) {
      const bytes = Buffer.alloc(2 * start + length);
      bytes.set(this.bytes.subarray(0, start));
      this.bytes = bytes;
    }
    return start;
  }

  /** Looks up the bytes that stand after the last text, and keeps them if they are new. */
  private codeOfLast(start: number, end: number): number {
    const { bytes, slots, starts } = this;
    let hash = this.seed;
    for (let i = start; i < end; i++) {
      hash = Math.imul(hash ^ bytes[i], 0x9e3779b1 | 0);
      hash ^= hash >>> 15;
    }
    const mask = slots.length - 2;
    let at = hash & mask;
    for (; slots[at + 1] !== 0; at = (at + 2) & mask) {
      const code = slots[at + 1] - 1;
      if (slots[at] !== hash || starts[code + 1] - starts[code] !== end - start) continue;
      let same = 0;
      while (start + same < end && bytes[starts[code] + same] === bytes[start + same]) same++;
      if (start + same === end) return code;
    }
    slots[at] = hash;
    slots[at + 1] = ++this.size;
    starts[this.size] = end;
    if (this.size + 1 === starts.length) this.grow();
    return this.size - 1;
  }

  private grow(): void {
    const [old, { starts }] = [this.slots, this];
    this.starts = new Uint32Array(2 * starts.length);
    this.starts.set(starts);
    const slots = new Int32Array(2 * old.length);
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let at = old[from] & mask;
      while (slots[at + 1] !== 0) at = (at + 2) & mask;
      slots[at] = old[from];
      slots[at + 1] = old[from + 1];
    }
    this.slots = slots;
  }
}
