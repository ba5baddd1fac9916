declare module "unbzip2-stream/lib/bzip2.js" {
  /** Gives the next bits as a number. With null, it skips to the next whole byte. */
  type BitReader = (bits: number | null) => number;
  const bzip2: {
    /** Returns the size of the stream's blocks, in units of 100,000 bytes. */
    header(bits: BitReader): number;
    /** Decodes one block, and returns the stream's checksum so far, or null at the stream's end. */
    decompress(
      bits: BitReader,
      write: (byte: number) => void,
      work: Int32Array,
      size: number,
      crc: number,
    ): number | null;
  };
  export default bzip2;
}
