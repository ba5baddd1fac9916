/** Bounds on input, far above real use, so that a corrupt file is refused instead of exhausting the machine. */
export const LIMITS = {
  formulaCharacters: 100_000,
  /** Parentheses, calls and signs inside one another; and names that are defined through other names. */
  formulaDepth: 200,
  /** A spec, schema, tax file or fitted model. */
  documentBytes: 64 * 2 ** 20,
  yamlAliases: 1000,
} as const;
