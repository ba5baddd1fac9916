// The structure of a file that R's serialize() wrote. Vectors are only located, and code is only stepped over.

import { LIMITS } from "../../input/limits.js";
import { count } from "../../input/phrases.js";
import type { BinaryFile } from "../binary/file.js";
import { skipStrings } from "./strings.js";

type Attributes = ReadonlyMap<string, RObject>;

export type RVector = { readonly length: number; readonly attributes?: Attributes } & (
  | { readonly kind: "logical" | "integer" | "double" | "string"; readonly start: number }
  /** ALTREP's 1:n, and its as.character() that has not yet been carried out. */
  | { readonly kind: "sequence"; readonly first: number; readonly step: number; readonly holdsDoubles: boolean }
  | {
      readonly kind: "deferred string";
      readonly numbers: RVector;
      readonly holdsDoubles: boolean;
      readonly scipen: number;
    }
);

export type RObject =
  | RVector
  | { readonly kind: "list"; readonly items: readonly RObject[]; readonly attributes?: Attributes }
  /** `tags` are "" where there is none. */
  | { readonly kind: "pairs"; readonly items: readonly RObject[]; readonly tags: readonly string[] }
  | { readonly kind: "symbol"; readonly name: string }
  | { readonly kind: "other" };

export const isVector = (object: RObject | undefined): object is RVector => object !== undefined && "length" in object;

/** R's SEXPTYPE, and the codes that only serialized files have. */
const TYPE = {
  symbol: 1,
  pairs: 2,
  closure: 3,
  environment: 4,
  promise: 5,
  call: 6,
  special: 7,
  builtin: 8,
  characters: 9,
  logical: 10,
  integer: 13,
  double: 14,
  complex: 15,
  string: 16,
  dots: 17,
  list: 19,
  expression: 20,
  bytecode: 21,
  pointer: 22,
  weakReference: 23,
  raw: 24,
  s4: 25,
  altrep: 238,
  pairsWithAttributes: 239,
  callWithAttributes: 240,
  sharedCallReference: 243,
  sharedCall: 244,
  persistent: 247,
  package: 248,
  namespace: 249,
  null: 254,
  reference: 255,
} as const;
const CELL_TYPES: readonly number[] = [TYPE.pairs, TYPE.closure, TYPE.promise, TYPE.call, TYPE.dots];
/** NULL, the missing argument, and R's own environments, which have no content. */
const MARKERS: readonly number[] = [241, 242, 250, 251, 252, 253, TYPE.null];
const [HAS_ATTRIBUTES, HAS_TAG] = [1 << 9, 1 << 10];

const OTHER: RObject = { kind: "other" };
const MAX_DEPTH = 1000;
const MAX_HELD = 2_000_000;
/** A file may be a list of data frames. Lists inside their columns are not held. */
const HELD_LIST_LEVELS = 2;

export class RParser {
  private readonly references: RObject[] = [];
  private depth = 0;
  private listLevel = 0;
  private held = 0;

  constructor(
    private readonly file: BinaryFile,
    private readonly decodeName: (bytes: Buffer) => string,
  ) {}

  read(flags = this.file.int32()): RObject {
    return this.nested(() => this.objectOf(flags));
  }

  private nested<Result>(read: () => Result): Result {
    if (++this.depth > MAX_DEPTH) throw this.tooMuch(`objects nested more than ${count(MAX_DEPTH, "level")} deep`);
    const result = read();
    this.depth--;
    return result;
  }

  private tooMuch(what: string): Error {
    return this.file.fault(`The file has ${what}. Unless it is corrupt, save the data frame alone, with saveRDS.`);
  }

  private hold(list: RObject[], object: RObject): RObject {
    if (++this.held + this.references.length > MAX_HELD) throw this.tooMuch(`more than ${count(MAX_HELD, "object")}`);
    list.push(object);
    return object;
  }

  private length(): number {
    const short = this.file.int32();
    const length = short === -1 ? this.file.unsigned(4) * 2 ** 32 + this.file.unsigned(4) : short;
    this.file.require(this.file.position, length);
    return length;
  }

  private objectOf(flags: number): RObject {
    const { file } = this;
    const type = flags & 255;
    if (MARKERS.includes(type)) return OTHER;
    if (CELL_TYPES.includes(type)) return this.pairs(flags);
    switch (type) {
      case TYPE.reference: {
        const object = this.references[(flags >>> 8 || file.int32()) - 1];
        if (!object) throw file.damaged("it refers to an object that it does not hold");
        return object;
      }
      case TYPE.symbol:
        file.skip(4);
        return this.hold(this.references, { kind: "symbol", name: this.decodeName(file.bytes(file.int32())) });
      case TYPE.persistent:
      case TYPE.package:
      case TYPE.namespace:
        file.skip(4);
        skipStrings(file, this.length());
        return this.hold(this.references, OTHER);
      case TYPE.environment:
        file.skip(4);
        this.hold(this.references, OTHER);
        return this.skip(4);
      case TYPE.altrep:
        return this.alternative(this.read(), this.read(), this.attributes());
    }
    const object = this.contentOf(type);
    const attributes = flags & HAS_ATTRIBUTES ? this.attributes() : undefined;
    return isVector(object) || object.kind === "list" ? { ...object, attributes } : object;
  }

  private skip(objects: number): RObject {
    const { listLevel, held } = this;
    this.listLevel = HELD_LIST_LEVELS;
    for (let i = 0; i < objects; i++) {
      this.read();
      this.held = held;
    }
    this.listLevel = listLevel;
    return OTHER;
  }

  private contentOf(type: number): RObject {
    const { file } = this;
    const skipped = (bytes: number): RObject => {
      file.skip(bytes);
      return OTHER;
    };
    switch (type) {
      case TYPE.logical:
      case TYPE.integer:
      case TYPE.double:
      case TYPE.string: {
        const [length, start] = [this.length(), file.position];
        if (type === TYPE.string) skipStrings(file, length);
        else file.skip(length * (type === TYPE.double ? 8 : 4));
        const kind = type === TYPE.string ? "string" : type === TYPE.double ? "double" : "integer";
        return { kind: type === TYPE.logical ? "logical" : kind, length, start };
      }
      case TYPE.list:
      case TYPE.expression:
        return this.list(this.length());
      case TYPE.complex:
        return skipped(16 * this.length());
      case TYPE.raw:
      case TYPE.special:
      case TYPE.builtin:
        return skipped(this.length());
      case TYPE.characters:
        return skipped(Math.max(0, file.int32()));
      case TYPE.pointer:
      case TYPE.weakReference:
        this.hold(this.references, OTHER);
        return this.skip(type === TYPE.pointer ? 2 : 0);
      case TYPE.bytecode:
        file.skip(4);
        this.skipBytecode();
        return OTHER;
      case TYPE.s4:
        return OTHER;
      default:
        throw file.damaged(`it has an object of the unknown type ${type}`);
    }
  }

  private list(length: number): RObject {
    if (this.listLevel >= HELD_LIST_LEVELS || length > LIMITS.surveyColumns) return this.skip(length);
    const items: RObject[] = [];
    this.listLevel++;
    for (let i = 0; i < length; i++) this.hold(items, this.read());
    this.listLevel--;
    return { kind: "list", items };
  }

  /** A chain of cells. If it ends in an object other than NULL, that is its last item. */
  private pairs(first: number): RObject {
    const [items, tags]: [RObject[], string[]] = [[], []];
    let flags = first;
    for (; CELL_TYPES.includes(flags & 255); flags = this.file.int32()) {
      if (flags & HAS_ATTRIBUTES) this.skip(1);
      const tag = flags & HAS_TAG ? this.read() : OTHER;
      tags.push(tag.kind === "symbol" ? tag.name : "");
      this.hold(items, this.read());
    }
    if ((flags & 255) !== TYPE.null) items.push(this.read(flags));
    return (first & 255) === TYPE.pairs ? { kind: "pairs", items, tags } : OTHER;
  }

  private attributes(): Attributes | undefined {
    const pairs = this.read();
    return pairs.kind === "pairs" ? new Map(pairs.tags.map((tag, i) => [tag, pairs.items[i]])) : undefined;
  }

  /** The vector that an ALTREP class stands for. R would load the class's package; here the known ones are decoded. */
  private alternative(info: RObject, state: RObject, attributes: Attributes | undefined): RObject {
    const [name, owner] =
      info.kind === "pairs" ? info.items.map((item) => (item.kind === "symbol" ? item.name : "")) : [];
    const [inner, second] = state.kind === "pairs" ? state.items : [state];
    if (owner === "arrow" || name?.startsWith("wrap_")) {
      return isVector(inner) || inner?.kind === "list" ? { ...inner, attributes } : OTHER;
    }
    if (!isVector(inner)) return OTHER;
    if (name === "deferred_string" && ["integer", "double", "sequence"].includes(inner.kind)) {
      const [scipen = 0] = this.stateOf(second, 1);
      const holdsDoubles = inner.kind === "sequence" ? inner.holdsDoubles : inner.kind === "double";
      return { kind: "deferred string", length: inner.length, numbers: inner, holdsDoubles, scipen, attributes };
    }
    if (name !== "compact_intseq" && name !== "compact_realseq") return OTHER;
    const [length, first, step] = this.stateOf(inner, 3);
    if (!(Number.isSafeInteger(length) && length >= 0 && Number.isSafeInteger(first) && Math.abs(step) === 1)) {
      throw this.file.damaged("a sequence of numbers is invalid");
    }
    return { kind: "sequence", length, first, step, holdsDoubles: name === "compact_realseq", attributes };
  }

  private stateOf(vector: RObject | undefined, length: number): number[] {
    const { file } = this;
    if ((vector?.kind !== "double" && vector?.kind !== "integer") || vector.length !== length) return [];
    const { position } = file;
    file.position = vector.start;
    const numbers = Array.from({ length }, () => (vector.kind === "double" ? file.float64() : file.int32()));
    file.position = position;
    return numbers;
  }

  /** A compiled function is its instructions and then its constants, each after its type. */
  private skipBytecode(): void {
    this.skip(1);
    for (let left = this.length(); left > 0; left--) {
      const type = this.file.int32();
      this.nested(() => (type === TYPE.bytecode ? this.skipBytecode() : this.skipConstant(type)));
    }
  }

  private skipConstant(first: number): void {
    const { file } = this;
    for (let type = first; ; type = file.int32()) {
      if (type === TYPE.sharedCallReference || type === TYPE.sharedCall) file.skip(4);
      if (type === TYPE.sharedCallReference) return;
      if (type === TYPE.sharedCall) type = file.int32();
      const hasAttributes = type === TYPE.callWithAttributes || type === TYPE.pairsWithAttributes;
      this.skip(hasAttributes ? 2 : 1);
      if (!hasAttributes && type !== TYPE.call && type !== TYPE.pairs) return;
      this.nested(() => this.skipConstant(file.int32()));
    }
  }
}
