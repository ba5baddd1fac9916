import { InputError } from "./errors.js";

export type KeyPath = readonly (string | number)[];

/** A position in a spec, schema or tax file, carried along so that a message can point at it. */
export interface Place {
  /** The place of a key or list item below this one. */
  at(...path: KeyPath): Place;
  /** `wives.yaml:14:23`, or `spec.workers.wife` for a plain object. `offset` counts characters into a text value. */
  describe(offset?: number): string;
}

/** A value with the place that it came from. */
export interface Placed<Value> {
  readonly value: Value;
  readonly place: Place;
}

export function placeFrom(describe: (path: KeyPath, offset?: number) => string, path: KeyPath = []): Place {
  return {
    at: (...below: KeyPath): Place => placeFrom(describe, [...path, ...below]),
    describe: (offset?: number): string => describe(path, offset),
  };
}

/** The place of something that has no lines, such as an object handed to the library. */
export function namedPlace(name: string): Place {
  return placeFrom(
    (path, offset) => [name, ...path].join(".") + (offset === undefined ? "" : `, character ${offset + 1}`),
  );
}

export function faultAt(place: Place, message: string, offset?: number): InputError {
  return new InputError(`${place.describe(offset)}  ${message}`);
}
