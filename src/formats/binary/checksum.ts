import zlib from "node:zlib";

/** CRC-32 of `bytes`, continuing from `soFar`. Undefined before Node 20.15, where checksums then go unchecked. */
export function checksum(bytes: Uint8Array, soFar = 0): number | undefined {
  return zlib.crc32?.(bytes, soFar);
}
