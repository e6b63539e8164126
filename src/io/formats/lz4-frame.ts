// The LZ4 frame format, in which pandas saves Arrow files by default. The Parquet codecs read only bare blocks,
// whereas a frame's blocks may copy from the ones before them.

const MAGIC = 0x184d2204;
const [HAS_DICTIONARY, HAS_SIZE, HAS_BLOCK_CHECKSUMS] = [0x01, 0x08, 0x10];
const STORED = 0x80000000;

/** Unpacks one block onto the `filled` bytes that `output` has, and returns its new length. */
function unpackBlock(block: Buffer, output: Uint8Array, filled: number): number {
  let at = 0;
  const lengthFrom = (nibble: number): number => {
    let length = nibble;
    if (nibble === 15) for (let more = 255; more === 255; length += more) more = block.readUInt8(at++);
    return length;
  };
  while (at < block.length) {
    const token = block[at++];
    const literals = lengthFrom(token >> 4);
    output.set(block.subarray(at, at + literals), filled);
    at += literals;
    filled += literals;
    if (at >= block.length) break;
    const distance = block.readUInt16LE(at);
    at += 2;
    const end = filled + lengthFrom(token & 15) + 4;
    if (distance === 0 || distance > filled || end > output.length) throw new RangeError('its LZ4 data is damaged');
    for (; filled < end; filled++) output[filled] = output[filled - distance];
  }
  return filled;
}

export function unpackLz4Frame(bytes: Uint8Array, length: number): Uint8Array {
  const frame = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (frame.readUInt32LE(0) !== MAGIC) throw new RangeError('its LZ4 data is damaged');
  const flags = frame[4];
  const output = new Uint8Array(length);
  let filled = 0;
  let at = 7 + (flags & HAS_SIZE ? 8 : 0) + (flags & HAS_DICTIONARY ? 4 : 0);
  for (let header = frame.readUInt32LE(at); header !== 0; header = frame.readUInt32LE(at)) {
    const block = frame.subarray(at + 4, at + 4 + (header % STORED));
    if (header >= STORED) output.set(block, filled);
    filled = header >= STORED ? filled + block.length : unpackBlock(block, output, filled);
    at += 4 + block.length + (flags & HAS_BLOCK_CHECKSUMS ? 4 : 0);
  }
  if (filled !== length) throw new RangeError('its LZ4 data is cut short');
  return output;
}
