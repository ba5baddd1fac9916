/** Bounds on input, far above real use, so that a corrupt file is refused instead of exhausting the machine. */
export const LIMITS = {
  formulaCharacters: 100_000,
  /** Parentheses, calls and signs inside one another; and names that are defined through other names. */
  formulaDepth: 200,
  /** A spec, schema, codebook, tax file or fitted model. */
  documentBytes: 64 * 2 ** 20,
  yamlAliases: 1000,
  /** Draws of the random coefficients for each person. */
  haltonDraws: 100_000,
  /** A survey file as it is stored. */
  surveyBytes: 64 * 2 ** 30,
  /** One row of a text file. */
  lineBytes: 32 * 2 ** 20,
  /** How many times its size compressed data may inflate to. Surveys reach about 10, and deflate itself 1,032. */
  compressionRatio: 500,
  /** What a gzip, bzip2, xz or zip file may inflate to beyond that ratio. */
  deflateAllowance: 32 * 2 ** 20,
  /** The same for xlsx and .zsav, which state their size beforehand. */
  statedAllowance: 160 * 2 ** 20,
  /** The same for Parquet, Arrow, R and SAS, where a constant column compresses to almost nothing. */
  columnarAllowance: 256 * 2 ** 20,
  /** Parquet and Arrow are allowed a further 8 bytes for each cell that is read, up to this. */
  cellAllowance: 2 ** 30,
  /** Different texts in one column. A Map holds no more than 2^24. */
  distinctTexts: 16_000_000,
  surveyColumns: 200_000,
  /** Rows times the columns that are read. */
  surveyCells: 1_000_000_000,
  /** Rows times columns of a synthetic survey, which is held in memory twice. */
  syntheticCells: 100_000_000,
  /** The rows of a binary file. */
  surveyRows: 200_000_000,
  /** What a compressed file of any kind may inflate to. */
  decompressedBytes: 16 * 2 ** 30,
} as const;
