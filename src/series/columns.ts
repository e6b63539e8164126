import { quote, TenorlineError } from '../base/errors.js';
import { isList } from '../base/options.js';

/** Numbers, with NaN, null or undefined for a missing one. */
export type ColumnInput = ArrayLike<number | null | undefined>;

/** A checked copy of `input`, with NaN for what is missing. */
export function toColumn(owner: string, name: string, input: ColumnInput, length: number): Float64Array {
  if (!isList(input))
    throw new TenorlineError('INVALID_DATA', `${owner}: "${name}" must be an array, got ${quote(input)}.`);
  if (input.length !== length) {
    throw new TenorlineError(
      'INVALID_DATA',
      `${owner}: "${name}" has length ${input.length}, but there are ${length} rows.`,
    );
  }
  // The constructor, unlike `slice`, does not zero the copy first.
  if (input instanceof Float64Array) return new Float64Array(input);
  const column = new Float64Array(length);
  for (let row = 0; row < length; row++) {
    const value = input[row] ?? NaN;
    if (typeof value !== 'number') {
      throw new TenorlineError(
        'INVALID_DATA',
        `${owner}: "${name}", row ${row}, must be a number, got ${quote(value)}.`,
      );
    }
    column[row] = value;
  }
  return column;
}

/** The first row that is missing, or not strictly between the two bounds; else `length`. */
export function firstOutside(values: Float64Array, floor: number, ceiling: number, length = values.length): number {
  // Made plain numbers here, or V8 unboxes them on every turn.
  const low = +floor;
  const high = +ceiling;
  let row = 0;
  for (; row + 4 <= length; row += 4) {
    const a = values[row],
      b = values[row + 1],
      c = values[row + 2],
      d = values[row + 3];
    if (!(a > low && a < high && b > low && b < high && c > low && c < high && d > low && d < high)) break;
  }
  while (row < length && values[row] > low && values[row] < high) row++;
  return row;
}

/** The values at `rows`; NaN for a row of -1. */
export function takeRows(values: Float64Array, rows: ArrayLike<number>): Float64Array {
  const taken = new Float64Array(rows.length);
  for (let i = 0; i < taken.length; i++) taken[i] = rows[i] < 0 ? NaN : values[rows[i]];
  return taken;
}

/** The rows below `length` that `keep` accepts. */
export function rowsWhere(length: number, keep: (row: number) => boolean): number[] {
  const rows: number[] = [];
  for (let row = 0; row < length; row++) if (keep(row)) rows.push(row);
  return rows;
}

export const withoutMissing = (values: Float64Array): Float64Array => values.filter((value) => !Number.isNaN(value));

/** Carries each value over at most `limit` missing ones that follow it. */
export function carryForward(values: Float64Array, limit = Infinity): Float64Array {
  let last = -Infinity;
  return values.map((value, row) => {
    if (!Number.isNaN(value)) last = row;
    return last >= 0 && row - last <= limit ? values[last] : NaN;
  });
}
