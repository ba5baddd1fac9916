// SAS compresses each row on its own. Both decoders return whether the input gave exactly the row.

/** What RLE's commands 5 to 7, and 13 to 15, repeat: "@", a blank and zero. */
const RLE_FILLERS = [0x40, 0x20, 0x00];

/** COMPRESS=CHAR. A byte's high half is a command to copy or repeat, and its low half is part of the length. */
export function decodeRle(stored: Uint8Array, row: Uint8Array): boolean {
  let [at, to] = [0, 0];
  while (at < stored.length) {
    const command = stored[at] >> 4;
    const low = stored[at++] & 15;
    let length: number;
    let filler = -1;
    if (command === 3) return false;
    if (command < 2) length = 64 + 4096 * command + 256 * low + stored[at++];
    else if (command === 2) length = 96 + low;
    else if (command < 8) {
      length = (command === 4 ? 18 : 17) + 256 * low + stored[at++];
      filler = command === 4 ? stored[at++] : RLE_FILLERS[command - 5];
    } else if (command < 12) length = 1 + 16 * (command - 8) + low;
    else {
      length = (command === 12 ? 3 : 2) + low;
      filler = command === 12 ? stored[at++] : RLE_FILLERS[command - 13];
    }
    const end = to + length;
    if (!(end <= row.length)) return false;
    if (filler === -1) while (to < end) row[to++] = stored[at++];
    else while (to < end) row[to++] = filler;
  }
  return at === stored.length && to === row.length;
}

/** COMPRESS=BINARY, Ross Data Compression. Sixteen bits say which of the next items are bytes, and which are commands. */
export function decodeRdc(stored: Uint8Array, row: Uint8Array): boolean {
  let [at, to, control, mask] = [0, 0, 0, 0];
  for (; at < stored.length; mask >>= 1) {
    if (mask === 0) {
      control = (stored[at++] << 8) | stored[at++];
      mask = 0x8000;
      if (at >= stored.length) break;
    }
    if (!(control & mask)) {
      row[to++] = stored[at++];
      continue;
    }
    const command = stored[at] >> 4;
    const number = (stored[at++] & 15) + (command === 0 ? 0 : stored[at++] << 4);
    const end =
      to + (command === 0 ? number + 3 : command === 1 ? number + 19 : command === 2 ? stored[at++] + 16 : command);
    if (!(end <= row.length)) return false;
    if (command < 2) {
      for (const filler = stored[at++]; to < end; to++) row[to] = filler;
    } else {
      const distance = number + 3;
      if (distance > to) return false;
      for (; to < end; to++) row[to] = row[to - distance];
    }
  }
  return at === stored.length && to === row.length;
}
