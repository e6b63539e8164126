import { TenorlineError } from '../base/errors.js';
import { checkArgument, checkOptions, is } from '../base/options.js';
import { suggest } from '../base/spelling.js';
import type { TimeLike } from '../time/instants.js';
import { rowsWhere, toColumn, type ColumnInput } from './columns.js';
import { inheritMark } from './look-ahead.js';
import { RowReader } from './row-reader.js';
import { INDEX_RULES, lendSeries, Series, valuesOf } from './series.js';
import { TimeIndex, type IndexInput } from './time-index.js';
import { ALIGN_RULES, TimeTable, type AlignOptions } from './time-table.js';
import type { Kernel } from './windows.js';

/** Things by name. A Map keeps the order of names that look like integers, which an object does not. */
export type Named<T> = Readonly<Record<string, T>> | ReadonlyMap<string, T>;

export interface FrameInput extends IndexInput {
  readonly columns: Named<ColumnInput>;
}

const isNamed = is.either(is.instanceOf(Map), is.recordOf(is.anything));
const RULES = { ...INDEX_RULES, columns: is.required(isNamed) };

const entriesOf = <T>(named: Named<T>): [string, T][] =>
  named instanceof Map ? [...(named as ReadonlyMap<string, T>)] : Object.entries(named as Record<string, T>);

class Lent implements FrameInput {
  readonly columns: Map<string, Float64Array>;

  constructor(
    readonly index: TimeIndex,
    columns: readonly (readonly [string, Float64Array])[],
  ) {
    this.columns = new Map(columns);
    if (this.columns.size === columns.length) return;
    const names = columns.map(([name]) => name);
    throw new TenorlineError(
      'INVALID_DATA',
      `Frame: two columns are named "${names.find((name, i) => names.indexOf(name) < i)}".`,
    );
  }
}

/** A Frame over `columns` without a copy. They must never change afterwards. */
export const lendFrame = (index: TimeIndex, columns: readonly (readonly [string, Float64Array])[]): Frame =>
  new Frame(new Lent(index, columns));

/** Named columns of numbers on the same dates or instants. */
export class Frame extends TimeTable<Frame, Frame | Series | number> {
  /** The names of the columns, in order. */
  readonly columns: readonly string[];
  readonly #data: ReadonlyMap<string, Float64Array>;
  #rows?: RowReader;

  constructor(input: FrameInput) {
    const lent = input instanceof Lent;
    super(lent ? input.index : TimeIndex.of(checkOptions('Frame', input, RULES), 'Frame'));
    this.#data = lent
      ? input.columns
      : new Map(entriesOf(input.columns).map(([name, values]) => [name, toColumn('Frame', name, values, this.length)]));
    this.columns = Object.freeze([...this.#data.keys()]);
  }

  /** Puts series side by side, by default on the rows of any of them. */
  static from(series: Named<Series>, options: AlignOptions = {}): Frame {
    const { join, asOf } = checkOptions('Frame.from', options, ALIGN_RULES);
    const entries = entriesOf(checkArgument('Frame.from', 'series', series, isNamed));
    const indexes = entries.map(
      ([name, one]) => checkArgument('Frame.from', `"${name}"`, one, is.instanceOf(Series)).index,
    );
    const index = indexes.reduce((joined, next) => joined.join(next, join), indexes[0] ?? TimeIndex.ofDays([]));
    return lendFrame(
      index,
      entries.map(([name, one]) => [name, valuesOf(one.reindex(index, { asOf }))]),
    );
  }

  protected override rebuild(index: TimeIndex, kernel: Kernel): Frame {
    return lendFrame(
      index,
      this.namedColumns().map(([name, values]) => [name, inheritMark(kernel(values), values)]),
    );
  }

  protected override namedColumns(): [string, Float64Array][] {
    return [...this.#data];
  }

  /** Two frames are matched by column name, and must have the same names. A Series goes with every column. */
  override combine(other: Frame | Series | number, operation: (a: number, b: number) => number): Frame {
    if (other instanceof Frame) other.columns.forEach((name) => this.column(name));
    return this.mapColumns((column, name) =>
      column.combine(other instanceof Frame ? other.column(name) : other, operation),
    );
  }

  has(name: string): boolean {
    return this.#data.has(name);
  }

  column(name: string): Series {
    const values = this.#data.get(name);
    if (values) return lendSeries(this.index, values, name);
    throw new TenorlineError(
      'UNKNOWN_NAME',
      `The frame has no column "${name}". ${suggest(String(name), this.columns)}`,
    );
  }

  select(names: readonly string[]): Frame {
    return lendFrame(
      this.index,
      names.map((name) => [name, valuesOf(this.column(name))]),
    );
  }

  /** `names` maps old names to new ones. */
  rename(names: Readonly<Record<string, string>>): Frame {
    this.select(Object.keys(names));
    return lendFrame(
      this.index,
      this.namedColumns().map(([name, values]) => [Object.hasOwn(names, name) ? names[name] : name, values]),
    );
  }

  /** Adds or replaces a column, on this frame's rows. */
  withColumn(name: string, column: Series | ColumnInput): Frame {
    const values =
      column instanceof Series ? valuesOf(column.reindex(this.index)) : toColumn('Frame', name, column, this.length);
    return lendFrame(this.index, [...new Map(this.#data).set(name, values)]);
  }

  /** One row's values, in column order, copied to a new array or to `into`; -1 is the last row. */
  row(row: number, into: Float64Array = new Float64Array(this.columns.length)): Float64Array {
    const { columns } = this;
    if (!(Number.isInteger(row) && row >= -this.length && row < this.length)) {
      throw new TenorlineError('MISSING_DATA', `The frame has no row ${row}.`);
    }
    if (into.length !== columns.length) {
      throw new TenorlineError('INVALID_OPTION', `A row of ${columns.length} values does not fit ${into.length}.`);
    }
    const rows = (this.#rows ??= new RowReader([...this.#data.values()]));
    into.set(rows.read(row < 0 ? row + this.length : row));
    return into;
  }

  /** The last row at or before this date or instant, by column name. */
  asOf(time: TimeLike): Record<string, number> | undefined {
    const row = this.index.rowAsOf(time);
    return row < 0 ? undefined : Object.fromEntries(this.namedColumns().map(([name, values]) => [name, values[row]]));
  }

  mapColumns(mapper: (column: Series, name: string) => Series): Frame {
    return this.#data.size === 0
      ? this
      : Frame.from(new Map(this.columns.map((name) => [name, mapper(this.column(name), name)])));
  }

  /** Replaces each row with one of the same width. */
  mapRows(mapper: (values: Float64Array, date: string) => ColumnInput): Frame {
    const columns = this.columns.map((name) => [name, new Float64Array(this.length)] as const);
    for (let row = 0; row < this.length; row++) {
      const mapped = toColumn('mapRows', 'the result', mapper(this.row(row), this.dates[row]), columns.length);
      for (let i = 0; i < mapped.length; i++) columns[i][1][row] = mapped[i];
    }
    for (const [, column] of columns) inheritMark(column, ...this.#data.values());
    return lendFrame(this.index, columns);
  }

  /** One number per row. */
  reduceRows(reducer: (values: Float64Array, date: string) => number): Series {
    const values = this.index.stamps.map((_, row) => reducer(this.row(row), this.dates[row]));
    return lendSeries(this.index, inheritMark(values, ...this.#data.values()));
  }

  filter(keep: (values: Float64Array, date: string) => boolean): Frame {
    return this.take(rowsWhere(this.length, (row) => keep(this.row(row), this.dates[row])));
  }

  /** Drops the rows in which any value is missing, or only those in which all are. */
  dropMissing(when: 'any' | 'all' = 'any'): Frame {
    const test = checkArgument('dropMissing', 'when', when, is.oneOf('any', 'all')) === 'any' ? 'some' : 'every';
    return this.take(rowsWhere(this.length, (row) => !this.row(row)[test](Number.isNaN)));
  }

  /** An input from which `new Frame` makes this one again. */
  toJSON(): FrameInput {
    const columns = Object.fromEntries(this.namedColumns().map(([name, values]) => [name, [...values]]));
    return { [this.index.intraday ? 'times' : 'dates']: this.dates, columns };
  }
}
