declare module "lz4js" {
  const lz4: {
    /** Returns the end of what it wrote in `target`. */
    decompressBlock(source: Uint8Array, target: Uint8Array, start: number, length: number, written: number): number;
  };
  export default lz4;
}
