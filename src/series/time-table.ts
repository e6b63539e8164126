import { checkArgument, checkOptions, is } from '../base/options.js';
import { firstAtOrAfter } from '../base/search.js';
import { textTable } from '../base/text-table.js';
import type { DateLike } from '../time/dates.js';
import type { TimeLike } from '../time/instants.js';
import { carryForward, takeRows, withoutMissing } from './columns.js';
import { markColumn } from './look-ahead.js';
import { AGGREGATES, periodEnds, RESAMPLE_RULES, type Period, type ResampleOptions } from './resample.js';
import { TimeIndex, type Join } from './time-index.js';
import { Ewm, Rolling, type EwmOptions, type Kernel } from './windows.js';

export interface AlignOptions {
  /** Default 'outer'. */
  readonly join?: Join;
  /** A row that one side lacks takes that side's last earlier value. Default false: it is missing. */
  readonly asOf?: boolean;
}

export const ALIGN_RULES = { join: is.oneOf('inner', 'outer', 'left'), asOf: is.boolean };
const COUNT = is.integer({ min: 0 });
const POSITIVE = is.integer({ min: 1 });
const PRINTED_ROWS = 5;

/** What Series and Frame share. Immutable: each operation returns a new table. NaN is a missing value. */
export abstract class TimeTable<Self, Operand> {
  constructor(readonly index: TimeIndex) {}

  /** A table on `index` whose columns are this one's, each put through `kernel`. */
  protected abstract rebuild(index: TimeIndex, kernel: Kernel): Self;
  protected abstract namedColumns(): [name: string, values: Float64Array][];

  /** Applies `operation` to each pair of values, on the rows of either side. */
  abstract combine(other: Operand, operation: (a: number, b: number) => number): Self;

  get length(): number {
    return this.index.length;
  }

  /** ISO dates, or ISO instants in UTC for intraday rows. */
  get dates(): readonly string[] {
    return this.index.labels;
  }

  #each(kernel: Kernel): Self {
    return this.rebuild(this.index, kernel);
  }

  #rows(from: number, to: number): Self {
    return this.rebuild(this.index.slice(from, to), (values) => values.subarray(from, to));
  }

  protected take(rows: readonly number[]): Self {
    return this.rebuild(this.index.take(rows), (values) => takeRows(values, rows));
  }

  /** The rows from `start` to `end`, both included. */
  slice(start?: TimeLike, end?: TimeLike): Self {
    const from = start === undefined ? 0 : firstAtOrAfter(this.index.stamps, this.index.stampOf(start, 'start'));
    return this.#rows(from, Math.max(from, end === undefined ? this.length : this.index.rowAsOf(end) + 1));
  }

  head(count = 5): Self {
    return this.#rows(0, Math.min(this.length, checkArgument('head', 'count', count, COUNT)));
  }

  tail(count = 5): Self {
    return this.#rows(Math.max(0, this.length - checkArgument('tail', 'count', count, COUNT)), this.length);
  }

  /** The same data on other rows. With `asOf`, each takes the last value at or before it. */
  reindex(rows: TimeIndex | readonly DateLike[], options: Pick<AlignOptions, 'asOf'> = {}): Self {
    const { asOf = false } = checkOptions('reindex', options, { asOf: is.boolean });
    const index =
      rows instanceof TimeIndex
        ? rows
        : TimeIndex.of(this.index.intraday ? { times: rows } : { dates: rows }, 'reindex');
    if (!asOf && index.equals(this.index)) return this.#each((values) => values);
    const found = this.index.rowsFor(index, asOf);
    return this.rebuild(index, (values) => takeRows(asOf ? carryForward(values) : values, found));
  }

  /** This table and `other` on the same rows. */
  align<Other>(other: TimeTable<Other, never>, options: AlignOptions = {}): [Self, Other] {
    const { join, asOf } = checkOptions('align', options, ALIGN_RULES);
    const index = this.index.join(other.index, join);
    return [this.reindex(index, { asOf }), other.reindex(index, { asOf })];
  }

  /** Moves values `periods` rows later. A negative shift brings the future forward: never trade on one. */
  shift(periods = 1): Self {
    checkArgument('shift', 'periods', periods, is.integer());
    return this.#each((values) => {
      const shifted = values.map((_, row) => values[row - periods] ?? NaN);
      return periods < 0 ? markColumn(shifted, 'a negative shift') : shifted;
    });
  }

  #compare(periods: number, compare: (now: number, before: number) => number): Self {
    checkArgument('A change', 'periods', periods, POSITIVE);
    return this.#each((values) =>
      values.map((now, row) => (row < periods ? NaN : compare(now, values[row - periods]))),
    );
  }

  diff(periods = 1): Self {
    return this.#compare(periods, (now, before) => now - before);
  }

  /** The change over the size of the earlier value, so a gain is positive from a negative level too. Missing from zero. */
  returns(periods = 1): Self {
    return this.#compare(periods, (now, before) => (before === 0 ? NaN : (now - before) / Math.abs(before)));
  }

  /** Missing unless both values are positive. */
  logReturns(periods = 1): Self {
    return this.#compare(periods, (now, before) => (now > 0 && before > 0 ? Math.log(now / before) : NaN));
  }

  /** Windows of `window` rows, each ending at its row. A result needs `minPeriods` values: by default, a full window. */
  rolling(window: number, options: { readonly minPeriods?: number } = {}): Rolling<Self> {
    checkArgument('rolling', 'window', window, POSITIVE);
    const { minPeriods = window } = checkOptions('rolling', options, {
      minPeriods: is.integer({ min: 1, max: window }),
    });
    return new Rolling((kernel) => this.#each(kernel), window, minPeriods);
  }

  /** Windows from the first row to each row. */
  expanding(options: { readonly minPeriods?: number } = {}): Rolling<Self> {
    const { minPeriods = 1 } = checkOptions('expanding', options, { minPeriods: POSITIVE });
    return new Rolling((kernel) => this.#each(kernel), Math.max(1, this.length), minPeriods);
  }

  ewm(options: EwmOptions): Ewm<Self> {
    return new Ewm((kernel) => this.#each(kernel), options);
  }

  /** Fills gaps from the past, over at most `limit` rows. */
  ffill(limit?: number): Self {
    if (limit !== undefined) checkArgument('ffill', 'limit', limit, COUNT);
    return this.#each((values) => carryForward(values, limit));
  }

  /** Replaces what is missing with `value`. */
  fill(value: number): Self {
    checkArgument('fill', 'value', value, is.number());
    return this.#each((values) => values.map((x) => (Number.isNaN(x) ? value : x)));
  }

  /** One row per period, dated by the period's last row (by its end, for a duration). */
  resample(period: Period, options: ResampleOptions = {}): Self {
    const { how = 'last', timezone = 'UTC' } = checkOptions('resample', options, RESAMPLE_RULES);
    const aggregate = typeof how === 'function' ? how : AGGREGATES[how];
    const { ends, index } = periodEnds(this.index, period, timezone);
    return this.rebuild(index, (values) =>
      Float64Array.from(ends, (end, i) => {
        const present = withoutMissing(values.subarray((ends[i - 1] ?? -1) + 1, end + 1));
        return present.length === 0 ? NaN : aggregate(present);
      }),
    );
  }

  /** Maps each value that is present; missing ones stay missing. */
  map(mapper: (value: number, row: number) => number): Self {
    return this.#each((values) => values.map((value, row) => (Number.isNaN(value) ? NaN : mapper(value, row))));
  }

  #accumulate(start: number, step: (total: number, value: number) => number): Self {
    return this.#each((values) => {
      let total = start;
      return values.map((value) => (Number.isNaN(value) ? NaN : (total = step(total, value))));
    });
  }

  cumsum(): Self {
    return this.#accumulate(0, (total, value) => total + value);
  }

  cumprod(): Self {
    return this.#accumulate(1, (total, value) => total * value);
  }

  abs(): Self {
    return this.map(Math.abs);
  }

  sign(): Self {
    return this.map(Math.sign);
  }

  clip(min = -Infinity, max = Infinity): Self {
    checkArgument(
      'clip',
      'max',
      max,
      is.satisfying(`at least ${min}`, () => max >= min),
    );
    return this.map((value) => Math.max(min, Math.min(max, value)));
  }

  plus(other: Operand): Self {
    return this.combine(other, (a, b) => a + b);
  }

  minus(other: Operand): Self {
    return this.combine(other, (a, b) => a - b);
  }

  times(other: Operand): Self {
    return this.combine(other, (a, b) => a * b);
  }

  /** Missing where `other` is zero. */
  dividedBy(other: Operand): Self {
    return this.combine(other, (a, b) => (b === 0 ? NaN : a / b));
  }

  toString(): string {
    const columns = this.namedColumns();
    const lines: (string | number)[][] = [[this.index.intraday ? 'time' : 'date', ...columns.map(([name]) => name)]];
    for (let row = 0; row < this.length; row++) {
      if (row === PRINTED_ROWS && this.length > 2 * PRINTED_ROWS + 2) {
        lines.push(['…']);
        row = this.length - PRINTED_ROWS;
      }
      lines.push([this.index.label(row), ...columns.map(([, values]) => values[row])]);
    }
    return `${textTable(lines)}\n(${this.length} ${this.length === 1 ? 'row' : 'rows'})`;
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }
}
