// Turns the lines of an extract into rows, and checks each against the codebook.
import { isUtf8 } from "node:buffer";
import { displayPath } from "../../input/files.js";
import { count } from "../../input/phrases.js";
import { checkRowCount } from "../binary/contents.js";
import type { FileFaults } from "../binary/file.js";
import { watchReadingMemory } from "../reading-memory.js";
import { quoted } from "../text-fault.js";
import { CARRIAGE_RETURN, LINE_FEED } from "../text-stream.js";
import type { CodebookVariable } from "./codebook.js";
import type { ExtractField } from "./fields.js";
import { bareCode, type Hierarchy, type RecordType } from "./hierarchy.js";

/** What is known of one type of record while the file is read. */
interface TypeState {
  readonly type: RecordType;
  readonly length: number;
  /** Its place among the hierarchy's levels, or -1 if its records are skipped. */
  readonly level: number;
  /** The fields that it gives, and their cells in its latest record. */
  readonly fields: readonly ExtractField[];
  readonly cells: Float64Array;
  readonly keys: readonly CodebookVariable[];
  /** The keys' bytes in its latest record. */
  readonly key: Uint8Array;
  records: number;
  /** How many of its records have given a row, and the number of the last that did. */
  used: number;
  lastUsed: number;
}

export class RecordScanner {
  rows = 0;
  private line = 0;
  /** How many levels have a current record. */
  private depth = 0;
  private shortLines = 0;
  private lastIsShort = false;
  private readonly states: ReadonlyMap<string, TypeState>;
  private readonly levels: readonly TypeState[];
  private readonly longest: number;
  /** In a line with characters of several bytes, where each character begins. */
  private offsets?: number[];

  constructor(
    private readonly file: FileFaults,
    private readonly codebookPath: string,
    private readonly hierarchy: Hierarchy,
    private readonly fields: readonly ExtractField[],
  ) {
    const { types, levels } = hierarchy;
    const giver = ({ variable }: ExtractField): RecordType | undefined =>
      levels.findLast(({ variables }) => variables.includes(variable));
    const keyNames = levels[levels.length - 1].keys;
    const keys = levels[0].variables.filter(
      (variable) => keyNames.includes(variable.name) && levels.every(({ variables }) => variables.includes(variable)),
    );
    const keyBytes = keys.reduce((total, { start, end }) => total + end - start, 0);
    const states = types.map((type): TypeState => {
      const own = fields.filter((field) => giver(field) === type);
      const length = type.variables.reduce((most, { end }) => Math.max(most, end), 0);
      const level = levels.indexOf(type);
      const cells = new Float64Array(own.length);
      return {
        type,
        length,
        level,
        fields: own,
        cells,
        keys,
        key: new Uint8Array(keyBytes),
        records: 0,
        used: 0,
        lastUsed: 0,
      };
    });
    this.states = new Map(states.map((state) => [state.type.code, state]));
    this.levels = levels.map((type) => states[types.indexOf(type)]);
    this.longest = Math.max(...states.map(({ length }) => length));
  }

  private fault(
    what: string,
    remedy = "Check that the data are whole, and that the codebook is this extract's.",
  ): Error {
    return this.file.fault(`Line ${this.line.toLocaleString("en-US")} ${what}. ${remedy}`);
  }

  private wrongLength(found: number, { length }: TypeState): Error {
    return this.fault(`has ${count(found, "character")}, but ${displayPath(this.codebookPath)} describes ${length}`);
  }

  /** Adds a block of whole lines. */
  scan(block: Buffer): void {
    const hasReturns = block.includes(CARRIAGE_RETURN);
    for (let start = 0; start < block.length; ) {
      let end = hasReturns ? start : block.indexOf(LINE_FEED, start);
      while (block[end] !== LINE_FEED && block[end] !== CARRIAGE_RETURN) end++;
      this.line++;
      let filledEnd = end;
      // Blanks, and the mark with which DOS ended a file.
      while (filledEnd > start && block[filledEnd - 1] <= 0x20) filledEnd--;
      if (filledEnd > start) this.addRecord(block, start, end, end - filledEnd);
      start = end + (block[end] === CARRIAGE_RETURN && block[end + 1] === LINE_FEED ? 2 : 1);
    }
  }

  private stateOf(block: Buffer, start: number, end: number): TypeState {
    const { typeVariable: variable } = this.hierarchy;
    if (!variable) return this.levels[0];
    let text = "";
    for (let at = start + variable.start; at < Math.min(end, start + variable.end); at++)
      text += String.fromCharCode(block[at]);
    const state = this.states.get(text) ?? this.states.get(bareCode(text));
    if (!state) throw this.fault(`has the record type ${quoted(text)}, which the codebook lacks`);
    return state;
  }

  /** Sets `offsets` if positions must count characters, and returns the line's length in what they count. */
  private measure(line: Buffer, state: TypeState): number {
    if (line.length < state.length || !isUtf8(line)) return line.length;
    const offsets = [...line.keys()].filter((at) => (line[at] & 0xc0) !== 0x80);
    if (offsets.length < line.length) this.offsets = [...offsets, line.length];
    return offsets.length;
  }

  /** An editor may have trimmed a line's blanks, but a number that is cut would be a wrong one. */
  private checkLength(length: number, blanks: number, state: TypeState): void {
    this.lastIsShort = length < state.length;
    if (this.lastIsShort) this.shortLines++;
    const isCut = state.type.variables.some(({ isText, start, end }) => !isText && start < length && length < end);
    const isTooLong = length - blanks > state.length && length !== this.longest;
    if (isCut || isTooLong) throw this.wrongLength(length, state);
  }

  private addRecord(block: Buffer, start: number, end: number, blanks: number): void {
    const state = this.stateOf(block, start, end);
    state.records++;
    this.offsets = undefined;
    this.lastIsShort = false;
    if (end - start !== state.length) this.checkLength(this.measure(block.subarray(start, end), state), blanks, state);
    if (state.level < 0) return;
    const offsets = this.offsets as number[] | undefined;
    const at = (position: number): number => Math.min(end, start + (offsets ? (offsets[position] ?? end) : position));
    const { fields, cells, level } = state;
    for (let j = 0; j < fields.length; j++) {
      const { variable, cellOf } = fields[j];
      const cell = cellOf(block, at(variable.start), at(variable.end));
      if (cell === undefined) {
        const text = block.toString("latin1", at(variable.start), at(variable.end));
        throw this.fault(`has ${quoted(text)} where the number ${variable.name} should be`);
      }
      cells[j] = cell;
    }
    if (this.levels.length > 1) {
      let [k, differs] = [0, false];
      for (const key of state.keys) {
        for (let i = at(key.start); i < at(key.end); i++, k++) {
          state.key[k] = block[i];
          differs ||= block[i] !== this.levels[0].key[k];
        }
      }
      if (level > this.depth || (level > 0 && differs)) {
        throw this.fault(
          `is a ${state.type.noun} record that does not follow its ${this.levels[level - 1].type.noun}'s`,
          "Use the extract as it was downloaded, neither sorted nor filtered.",
        );
      }
      this.depth = level + 1;
    }
    if (level === this.levels.length - 1) this.addRow();
  }

  private addRow(): void {
    const row = this.rows++;
    checkRowCount(this.file, this.rows, this.fields.length);
    watchReadingMemory(this.file.path, this.rows - 1, this.rows, this.fields.length);
    for (const state of this.levels) {
      const { fields, cells } = state;
      for (let j = 0; j < fields.length; j++) {
        const { builder } = fields[j];
        if (row >= builder.values.length) builder.reserve(row + 1, Number.POSITIVE_INFINITY);
        builder.values[row] = cells[j];
      }
      if (state.lastUsed < state.records) state.used++;
      state.lastUsed = state.records;
    }
  }

  /** Refuses a file that was cut in its last line, and returns the notes. */
  finish(): string[] {
    if (this.lastIsShort && this.shortLines === 1) throw this.fault("is shorter than its record, and ends the file");
    if (!this.hierarchy.typeVariable) return [];
    const { noun } = this.levels[this.levels.length - 1].type;
    const above = this.levels.slice(0, -1);
    const values =
      above.length > 0 ? `, with the values of its ${above.map(({ type }) => type.noun).join(" and ")}` : "";
    return [
      `The extract is hierarchical. Each row is one ${noun} record${values}.`,
      ...above
        .filter(({ records, used }) => used < records)
        .map(
          ({ type, records, used }) =>
            `Left out ${count(records - used, `${type.noun} record`)} with no ${noun} record.`,
        ),
      ...[...this.states.values()]
        .filter(({ level, records }) => level < 0 && records > 0)
        .map(
          ({ type, records }) =>
            `Skipped ${count(records, `${type.noun} record`)}. To make them the rows, set sheet: ${type.name} in the schema.`,
        ),
    ];
  }
}
