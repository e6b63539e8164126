import { inflateRawSync } from 'node:zlib';
import { FileError } from '../file-error.js';
import { FILE_LIMITS, tooLarge } from '../limits.js';

const END_OF_DIRECTORY = Buffer.from('PK\x05\x06', 'latin1');
const DEFLATED = 8;
/** Sheets shrink about tenfold. Only padding shrinks like this. */
const BOMB_RATIO = 200;
const BOMB_BYTES = 20_000_000;

interface Entry {
  readonly name: string;
  readonly method: number;
  readonly size: number;
  readonly packed: Buffer;
}

function entriesOf(zip: Buffer): Entry[] {
  const end = zip.lastIndexOf(END_OF_DIRECTORY);
  if (end < 0) throw new RangeError('it is cut short');
  let at = zip.readUInt32LE(end + 16);
  return Array.from({ length: zip.readUInt16LE(end + 10) }, () => {
    const [nameLength, extraLength, commentLength] = [28, 30, 32].map((field) => zip.readUInt16LE(at + field));
    const local = zip.readUInt32LE(at + 42);
    const start = local + 30 + zip.readUInt16LE(local + 26) + zip.readUInt16LE(local + 28);
    const entry = {
      name: zip.toString('utf8', at + 46, at + 46 + nameLength),
      method: zip.readUInt16LE(at + 10),
      size: zip.readUInt32LE(at + 24),
      packed: zip.subarray(start, start + zip.readUInt32LE(at + 20)),
    };
    at += 46 + nameLength + extraLength + commentLength;
    return entry;
  });
}

/** Refuses an archive that is no workbook, that unpacks to too much, or that understates its size. */
export function checkWorkbook(file: string, zip: Buffer): void {
  const refuse = (fault: string, code = 'INVALID_FILE'): FileError => new FileError(code, { file }, fault);
  try {
    const entries = entriesOf(zip);
    const total = entries.reduce((sum, { size }) => sum + size, 0);
    if (total > FILE_LIMITS.bytes) throw tooLarge(file, 'bytes', ' once unpacked');
    if (total > BOMB_BYTES && total > BOMB_RATIO * zip.length) {
      throw refuse(`it unpacks to over ${BOMB_RATIO} times its size, which no real workbook does.`, 'FILE_TOO_LARGE');
    }
    if (!entries.some(({ name }) => /(^|\/)workbook\.xml$/.test(name))) {
      throw refuse('this is a zip archive, but not an xlsx workbook. Unpack it, or save it as xlsx or CSV.');
    }
    for (const { method, size, packed } of entries) {
      if (method === DEFLATED) inflateRawSync(packed, { maxOutputLength: size + 1 });
    }
  } catch (cause) {
    if (cause instanceof FileError) throw cause;
    if ((cause as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') {
      throw refuse('it unpacks to more than it declares, which no real workbook does.', 'FILE_TOO_LARGE');
    }
    throw refuse('this workbook is damaged or cut short.');
  }
}
