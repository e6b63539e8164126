import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import { FileError, optionName } from '../file-error.js';

export interface Decoded {
  /** With '\n' for every line end. */
  readonly text: string;
  readonly encoding: string;
  readonly warnings: readonly string[];
}

const MARKS: readonly (readonly [hex: string, encoding: string])[] = [
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['efbbbf', 'utf-8'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

/** Digits in UTF-16 leave every other byte zero. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const zeros = [0, 0];
  const length = Math.min(bytes.length, 2000);
  for (let i = 0; i < length; i++) if (bytes[i] === 0) zeros[i % 2]++;
  if (Math.max(...zeros) < length / 3 || Math.min(...zeros) >= length / 20) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

/** A stray byte among many sound characters does not make it a code page. */
function isMostlyUtf8(bytes: Buffer): boolean {
  const wide = bytes.toString('utf8', 0, 1_000_000).match(/[\u0080-\uffff]/g) ?? [];
  return wide.filter((character) => character === '\uFFFD').length * 4 < wide.length;
}

function decodeAs(file: string, bytes: Buffer, encoding: string): string {
  if (/^utf-?8$/i.test(encoding)) return bytes.toString('utf8');
  const iconv = createRequire(import.meta.url)('iconv-lite') as typeof import('iconv-lite');
  if (iconv.encodingExists(encoding)) return iconv.decode(bytes, encoding);
  throw new FileError('INVALID_OPTION', { file }, `"${String(encoding)}" is not an encoding such as "windows-1250".`);
}

export const lineAt = (text: string, offset: number): number => text.slice(0, offset).split('\n').length;

export function decodeText(file: string, bytes: Buffer, given?: string): Decoded {
  const start = bytes.toString('hex', 0, 4);
  const found = MARKS.find(([hex]) => start.startsWith(hex))?.[1] ?? unmarkedUtf16(bytes);
  const certain = given ?? found ?? (isUtf8(bytes) ? 'utf-8' : undefined);
  const encoding = certain ?? (isMostlyUtf8(bytes) ? 'utf-8' : 'windows-1252');
  let text = decodeAs(file, bytes, encoding);
  if (text.startsWith('\uFEFF')) text = text.slice(1);
  // DOS programs end a file with Ctrl-Z.
  if (text.endsWith('\x1a')) text = text.slice(0, -1);
  if (text.includes('\r')) text = text.replace(/\r\n?/g, '\n');
  const remedy = `Set ${optionName('encoding')}`;
  if (text.includes('\0')) {
    const fault = `this is not text in ${encoding}, nor xlsx, Parquet or Arrow. ${remedy} if it is text.`;
    throw new FileError('INVALID_FILE', { file, line: lineAt(text, text.indexOf('\0')) }, fault);
  }
  if (certain) return { text, encoding, warnings: [] };
  return {
    text,
    encoding,
    warnings: [`it is not valid UTF-8, and was read as ${encoding}. ${remedy} if names look wrong.`],
  };
}
