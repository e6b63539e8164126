import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { TenorlineError } from '../../base/errors.js';
import { onDisk } from '../file-error.js';
import { delimitedGrid } from '../formats/delimited.js';
import { decodeText } from '../formats/encoding.js';
import type { ReadOptions } from '../options.js';
import { parseTable, type ParsedTable } from '../table/parse-table.js';

const END_BYTES = 1500;

function readEnds(file: string): Buffer | undefined {
  const handle = openSync(file, 'r');
  try {
    const { size } = fstatSync(handle);
    if (size <= 2 * END_BYTES) return undefined;
    const [head, tail] = [0, size - END_BYTES].map((position) => {
      const bytes = Buffer.alloc(END_BYTES);
      return bytes.subarray(0, readSync(handle, bytes, 0, END_BYTES, position));
    });
    const [headEnd, tailStart] = [head.lastIndexOf('\n'), tail.subarray(0, END_BYTES / 2).indexOf('\n')];
    if (headEnd < 0 || tailStart < 0 || head.includes(0)) return undefined;
    return Buffer.concat([head.subarray(0, headEnd), tail.subarray(tailStart)]);
  } finally {
    closeSync(handle);
  }
}

/**
 * The first and last lines of a text file as a table, which shows its columns and its last date without reading it.
 * Undefined where they do not settle those: it is short, not plain text, ambiguous at both ends or not sorted.
 */
export function readExcerpt(file: string, options: ReadOptions): ParsedTable | undefined {
  if (options.lastLine !== undefined || (options.format ?? 'csv') !== 'csv' || !/\.(csv|tsv|txt)$/i.test(file)) return;
  try {
    const ends = onDisk(file, () => readEnds(file));
    const grid = ends && delimitedGrid(file, decodeText(file, ends, options.encoding), options.separator);
    const table = grid && parseTable(grid, options);
    return table?.monotonic && !table.warnings.some((one) => one.includes('second table')) ? table : undefined;
  } catch (error) {
    if (error instanceof TenorlineError) return undefined;
    throw error;
  }
}
