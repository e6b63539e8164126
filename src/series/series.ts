import { checkArgument, checkOptions, is } from '../base/options.js';
import { mean, standardDeviation, sum } from '../math/statistics.js';
import type { TimeLike } from '../time/instants.js';
import { rowsWhere, toColumn, withoutMissing, type ColumnInput } from './columns.js';
import { inheritMark } from './look-ahead.js';
import { TimeIndex, type IndexInput } from './time-index.js';
import { TimeTable } from './time-table.js';
import type { Kernel } from './windows.js';

export interface SeriesInput extends IndexInput {
  readonly values: ColumnInput;
  readonly name?: string;
}

export const INDEX_RULES = { dates: is.list, times: is.list, index: is.anything };
const RULES = { ...INDEX_RULES, values: is.required(is.list), name: is.string };

/** Columns that the framework has checked already, and lends without a copy. */
class Lent implements SeriesInput {
  constructor(
    readonly index: TimeIndex,
    readonly values: Float64Array,
    readonly name: string | undefined,
  ) {}
}

/** A Series over `values` without a copy. They must never change afterwards. */
export const lendSeries = (index: TimeIndex, values: Float64Array, name?: string): Series =>
  new Series(new Lent(index, values, name));

/** The values of a Series without a copy. Never write to them, or hand them to a user. */
export let valuesOf: (series: Series) => Float64Array;

const present = (value: number | undefined): number | undefined => (Number.isNaN(value) ? undefined : value);

/** Numbers by date or by instant. */
export class Series extends TimeTable<Series, Series | number> {
  readonly name: string | undefined;
  readonly #values: Float64Array;
  #copy?: Float64Array;

  static {
    valuesOf = (series) => series.#values;
  }

  constructor(input: SeriesInput) {
    const lent = input instanceof Lent;
    super(lent ? input.index : TimeIndex.of(checkOptions('Series', input, RULES), 'Series'));
    this.name = input.name;
    this.#values = lent ? input.values : toColumn('Series', 'values', input.values, this.length);
  }

  /** A copy, made once: writing to it changes neither this series nor the market. */
  get values(): Float64Array {
    return (this.#copy ??= this.#values.slice());
  }

  protected override rebuild(index: TimeIndex, kernel: Kernel): Series {
    return lendSeries(index, inheritMark(kernel(this.#values), this.#values), this.name);
  }

  protected override namedColumns(): [string, Float64Array][] {
    return [[this.name ?? 'value', this.#values]];
  }

  override combine(other: Series | number, operation: (a: number, b: number) => number): Series {
    if (typeof other === 'number') return this.rebuild(this.index, (values) => values.map((a) => operation(a, other)));
    checkArgument('Series', 'the other side', other, is.instanceOf(Series));
    const [left, right] = this.align(other);
    const combined = left.#values.map((a, row) => operation(a, right.#values[row]));
    return left.rebuild(left.index, () => inheritMark(combined, right.#values));
  }

  rename(name: string): Series {
    return lendSeries(this.index, this.#values, checkArgument('rename', 'name', name, is.string));
  }

  /** The value in a row; -1 is the last. Undefined if it is missing or there is no such row. */
  at(row: number): number | undefined {
    return present(this.#values.at(row));
  }

  /** The value at exactly this date or instant. */
  get(time: TimeLike): number | undefined {
    const row = this.index.rowAsOf(time);
    return this.index.stamps[row] === this.index.stampOf(time, 'start') ? this.at(row) : undefined;
  }

  /** The last value at or before this date or instant. */
  asOf(time: TimeLike): number | undefined {
    return this.#lastFrom(this.index.rowAsOf(time));
  }

  #lastFrom(row: number): number | undefined {
    while (row >= 0 && Number.isNaN(this.#values[row])) row--;
    return this.#values[row];
  }

  /** The first value that is not missing. */
  first(): number | undefined {
    return this.#values.find((value) => !Number.isNaN(value));
  }

  /** The last value that is not missing. */
  last(): number | undefined {
    return this.#lastFrom(this.length - 1);
  }

  /** The last row less the one `periods` before it. Undefined until there are enough rows. */
  change(periods = 1): number | undefined {
    checkArgument('change', 'periods', periods, is.integer({ min: 1 }));
    return present(this.#values[this.length - 1] - this.#values[this.length - 1 - periods]);
  }

  filter(keep: (value: number, date: string) => boolean): Series {
    return this.take(rowsWhere(this.length, (row) => keep(this.#values[row], this.index.label(row))));
  }

  dropMissing(): Series {
    return this.take(rowsWhere(this.length, (row) => !Number.isNaN(this.#values[row])));
  }

  // The statistics leave missing values out, and are NaN where too few remain.

  sum(): number {
    return sum(withoutMissing(this.#values));
  }

  mean(): number {
    return mean(withoutMissing(this.#values));
  }

  std(ddof = 1): number {
    return standardDeviation(withoutMissing(this.#values), ddof);
  }

  min(): number {
    return this.#values.reduce((least, value) => (value < least || Number.isNaN(least) ? value : least), NaN);
  }

  max(): number {
    return this.#values.reduce((most, value) => (value > most || Number.isNaN(most) ? value : most), NaN);
  }

  *[Symbol.iterator](): Generator<[date: string, value: number]> {
    for (let row = 0; row < this.length; row++) yield [this.index.label(row), this.#values[row]];
  }

  /** An input from which `new Series` makes this one again. */
  toJSON(): SeriesInput {
    return { name: this.name, [this.index.intraday ? 'times' : 'dates']: this.dates, values: [...this.#values] };
  }
}
