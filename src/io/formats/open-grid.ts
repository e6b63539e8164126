import { readFileSync, statSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { FileError, onDisk, optionName } from '../file-error.js';
import { FILE_LIMITS, tooLarge } from '../limits.js';
import type { FileFormat, ReadOptions } from '../options.js';
import { looksLikeDate } from '../table/date-text.js';
import { decodeBinary } from './decoding-thread.js';
import { delimitedGrid } from './delimited.js';
import { decodeText } from './encoding.js';
import { firstRows, SAMPLE_ROWS, scanColumns, type Grid } from './grid.js';
import { jsonGrid } from './json.js';
import { checkWorkbook } from './zip.js';

const SIGNATURES: readonly (readonly [string, FileFormat])[] = [
  ['PK\x03\x04', 'xlsx'],
  ['PAR1', 'parquet'],
  ['ARROW1', 'arrow'],
  ['\xff\xff\xff\xff', 'arrow'],
];

export function readBytes(file: string): Buffer {
  const bytes = onDisk(file, () => {
    const stats = statSync(file);
    if (stats.size > FILE_LIMITS.bytes) throw tooLarge(file, 'bytes');
    if (stats.isCharacterDevice()) throw new FileError('INVALID_FILE', { file }, 'this is a device, not a file.');
    return readFileSync(file);
  });
  if (bytes.length > FILE_LIMITS.bytes) throw tooLarge(file, 'bytes');
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: FILE_LIMITS.bytes });
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE')
      throw tooLarge(file, 'bytes', ' once unpacked');
    throw new FileError('INVALID_FILE', { file }, 'this gzip file is damaged or cut short.', { cause });
  }
}

function workbookGrid(file: string, bytes: Buffer, name: string | undefined): Grid {
  checkWorkbook(file, bytes);
  const sheets = decodeBinary(file, 'xlsx', bytes).map((sheet): Grid => ({
    file,
    format: 'xlsx',
    unit: 'row',
    sheet: sheet.name,
    ...scanColumns(sheet),
  }));
  const datedRows = (sheet: Grid): number =>
    firstRows(sheet, SAMPLE_ROWS).filter(({ cells }) => cells.some(looksLikeDate)).length;
  let found = sheets.filter(({ sheet }) => name === undefined || sheet === name);
  // A cover sheet may carry one date, such as that of the export.
  if (found.length > 1) found = found.filter((sheet) => datedRows(sheet) > 1);
  if (found.length === 1) return found[0];
  const names = sheets.map(({ sheet }) => `"${sheet}"`).join(', ');
  const fault = name === undefined ? 'it has several sheets' : `it has no sheet "${name}"`;
  throw new FileError('AMBIGUOUS_FILE', { file }, `${fault}. Set ${optionName('sheet')} to one of ${names}.`);
}

/** The content decides the format, since a file's extension often lies. */
export function gridOf(file: string, bytes: Buffer, options: ReadOptions): Grid {
  const start = bytes.toString('latin1', 0, 8);
  if (start.startsWith('\xd0\xcf\x11\xe0')) {
    const fault = 'this is an old .xls workbook, or one with a password. Save it as xlsx or CSV.';
    throw new FileError('INVALID_FILE', { file }, fault);
  }
  const format = options.format ?? SIGNATURES.find(([signature]) => start.startsWith(signature))?.[1];
  if (format === 'xlsx') return workbookGrid(file, bytes, options.sheet);
  if (format === 'parquet' || format === 'arrow') {
    const [table] = decodeBinary(file, format, bytes);
    return { file, format, unit: 'record', timezone: table.timezone, ...scanColumns(table) };
  }
  const decoded = decodeText(file, bytes, options.encoding);
  if (!/\S/.test(decoded.text)) throw new FileError('INVALID_FILE', { file }, 'the file is empty.');
  const isJson = format ? format === 'json' : /^\s*(\{\s*["}]|\[\s*[[{\]])/.test(decoded.text) || /\.json$/i.test(file);
  return isJson ? jsonGrid(file, decoded, options.sheet) : delimitedGrid(file, decoded, options.separator);
}
