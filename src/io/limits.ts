import { FileError } from './file-error.js';

/** The most that one file may hold. */
export const FILE_LIMITS = Object.freeze({
  /** On disk, and again once unpacked. */
  bytes: 500_000_000,
  rows: 10_000_000,
  columns: 20_000,
  /** Rows times columns. */
  cells: 100_000_000,
  /** In one line of text. */
  characters: 1_000_000,
});

const grouped = (count: number): string => count.toLocaleString('en-US');

export function tooLarge(file: string, limit: keyof typeof FILE_LIMITS, where = '', line?: number): FileError {
  const fault = `it has more than the limit of ${grouped(FILE_LIMITS[limit])} ${limit}${where}.`;
  return new FileError('FILE_TOO_LARGE', { file, line }, `${fault} Split it, or leave out what you do not need.`);
}

export function requireShape(file: string, rows: number, columns: number): void {
  if (columns > FILE_LIMITS.columns) throw tooLarge(file, 'columns');
  if (rows > FILE_LIMITS.rows) throw tooLarge(file, 'rows');
  if (rows * columns > FILE_LIMITS.cells) throw tooLarge(file, 'cells');
}
