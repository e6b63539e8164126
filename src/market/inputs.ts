// Turns what users pass to MarketData into checked datasets.
import { TenorlineError } from '../base/errors.js';
import { checkOptions, is, type Rules } from '../base/options.js';

import { firstOutside, rowsWhere, takeRows, toColumn, type ColumnInput } from '../series/columns.js';
import { INDEX_RULES, Series } from '../series/series.js';
import { parseStamps, TimeIndex, type IndexInput } from '../series/time-index.js';
import { isDailyDataPoint, type DataPoint } from '../time/data-point.js';
import { DAY_MS, isoDate, toDay, type DateLike } from '../time/dates.js';
import { toDuration, type DurationLike } from '../time/instants.js';
import { isDuration } from '../time/rules.js';
import { stampsOf, type Dataset } from './dataset.js';

/** Raw traded prices. A missing close means no price that day. Intraday `times` are each bar's end. */
export interface BarsInput extends IndexInput {
  readonly close: ColumnInput;
  readonly open?: ColumnInput;
  readonly high?: ColumnInput;
  readonly low?: ColumnInput;
  readonly volume?: ColumnInput;
  readonly openInterest?: ColumnInput;
  /** Cash per share on the ex-date, after any split of that date. */
  readonly dividend?: ColumnInput;
  /** When each dividend is paid. Default: on its ex-date. */
  readonly payDate?: readonly (DateLike | null | undefined)[];
  /** New shares per old share on the ex-date; 1 or missing on other rows. */
  readonly split?: ColumnInput;
  /** Of intraday bars. Default: the shortest gap between two of them. */
  readonly barLength?: DurationLike;
}

/** Bars of many contracts, a row each. Every contract's own rows ascend. */
export interface FuturesInput extends Omit<BarsInput, 'index' | 'dividend' | 'payDate' | 'split'> {
  /** Each row's delivery month, as 'YYYY-MM'. */
  readonly contracts: readonly string[];
}

export interface QuotesInput extends IndexInput {
  readonly values: ColumnInput;
  /** When a daily value becomes known. Default 'NEW_YORK_1600'. */
  readonly dataPoint?: DataPoint;
}

const PRICE_FIELDS = ['open', 'high', 'low', 'close', 'volume', 'openInterest'] as const;
export type BarField = (typeof PRICE_FIELDS)[number];
export const isBarField = is.oneOf(...PRICE_FIELDS);
export const isContractMonth = is.satisfying(
  'a delivery month such as "2024-03"',
  (value) => typeof value === 'string' && /^\d{4}-(0[1-9]|1[0-2])$/.test(value),
);

const PRICE_RULES: Rules = {
  ...Object.fromEntries(PRICE_FIELDS.map((field) => [field, is.list])),
  close: is.required(is.list),
  dates: is.list,
  times: is.list,
  barLength: isDuration,
};
const BARS_RULES = { ...PRICE_RULES, ...INDEX_RULES, dividend: is.list, payDate: is.list, split: is.list };
const FUTURES_RULES = { ...PRICE_RULES, contracts: is.required(is.arrayOf(isContractMonth)) };
export const QUOTES_RULES = { ...INDEX_RULES, values: is.required(is.list), dataPoint: isDailyDataPoint };

/** The least value, itself excluded, that a column may hold. */
const FLOORS: Readonly<Record<string, readonly [floor: number, expected: string]>> = {
  volume: [-Number.MIN_VALUE, 'zero or more'],
  openInterest: [-Number.MIN_VALUE, 'zero or more'],
  dividend: [-Number.MIN_VALUE, 'zero or more'],
  split: [0, 'above zero (1 for no split)'],
};

/** The columns that are known to have no missing value. */
export const completeColumns = new WeakSet<Float64Array>();

export function requireWithin(
  owner: string,
  name: string,
  values: Float64Array,
  label: (row: number) => string,
  [floor, expected]: readonly [number, string] = [-Infinity, 'finite'],
  ceiling = Infinity,
): void {
  const firstOdd = firstOutside(values, floor, ceiling);
  if (firstOdd === values.length) completeColumns.add(values);
  for (let row = firstOdd; row < values.length; row++) {
    if (values[row] <= floor || values[row] >= ceiling) {
      throw new TenorlineError(
        'INVALID_DATA',
        `${owner}: "${name}" is ${values[row]} on ${label(row)}; it must be ${expected}.`,
      );
    }
  }
}

function sameDates(a: readonly DateLike[], b: readonly DateLike[]): boolean {
  if (a.length !== b.length) return false;
  for (let row = 0; row < a.length; row++) if (!Object.is(a[row], b[row])) return false;
  return true;
}

/** Parses indexes, and gives the same one again for the same dates: a universe usually shares them. */
export class IndexParser {
  #last?: { readonly dates: readonly DateLike[]; readonly index: TimeIndex };

  parse(owner: string, input: IndexInput): TimeIndex {
    const { dates, times, index } = input;
    if (dates === undefined || times !== undefined || index !== undefined) return TimeIndex.of(input, owner);
    const known = this.#last?.dates;
    if (known && sameDates(known, dates)) return this.#last!.index;
    const parsed = TimeIndex.of(input, owner);
    // A Date can change after it was read, so only text is remembered.
    if (dates.every((date) => typeof date === 'string')) this.#last = { dates: [...dates], index: parsed };
    return parsed;
  }
}

export function barsDataset(key: string, input: BarsInput, parser: IndexParser): Dataset {
  const owner = `Bars of ${key}`;
  const index = parser.parse(owner, checkOptions(owner, input, BARS_RULES));
  const columns: Record<string, Float64Array> = {};
  for (const name of [...PRICE_FIELDS, 'dividend', 'split'] as const) {
    if (input[name] === undefined) continue;
    columns[name] = toColumn(owner, name, input[name], index.length);
    requireWithin(owner, name, columns[name], (row) => index.label(row), FLOORS[name]);
  }
  if (input.payDate) {
    columns.payDay = toColumn(
      owner,
      'payDate',
      input.payDate.map((date) => (date ? toDay(date) : NaN)),
      index.length,
    );
    const early = columns.payDay.findIndex((day, row) => day < index.day(row));
    if (early >= 0)
      throw new TenorlineError(
        'INVALID_DATA',
        `${owner}: the dividend of ${index.label(early)} is paid before its ex-date.`,
      );
  }
  const barLength = input.barLength === undefined ? undefined : toDuration(input.barLength);
  if (barLength !== undefined && (barLength === 0 || !index.intraday)) {
    throw new TenorlineError('INVALID_OPTION', `${owner}: "barLength" must be above zero, and goes with "times".`);
  }
  return {
    kind: 'bars',
    key,
    stamps: stampsOf(index),
    intraday: index.intraday,
    columns,
    meta: index.intraday ? { barLength: barLength ?? Math.min(index.shortestGap, DAY_MS) } : {},
  };
}

export function futuresDatasets(root: string, input: FuturesInput, parser: IndexParser): Dataset[] {
  const owner = `Futures of ${root}`;
  const { contracts, dates, barLength } = checkOptions(owner, input, FUTURES_RULES);
  const stamps = parseStamps(owner, input);
  toColumn(owner, 'contracts', new Float64Array(contracts.length), stamps.length);
  const fields = PRICE_FIELDS.flatMap((name) =>
    input[name] ? [[name, toColumn(owner, name, input[name], stamps.length)] as const] : [],
  );
  const rowsByContract = new Map<string, number[]>();
  contracts.forEach((contract, row) => rowsByContract.get(contract)?.push(row) ?? rowsByContract.set(contract, [row]));
  return [...rowsByContract].map(([contract, rows]) => {
    const key = `${root} ${contract}`;
    const index = TimeIndex.ofStamps(takeRows(stamps, rows), dates === undefined, `Bars of ${key}`);
    const columns = Object.fromEntries(fields.map(([name, values]) => [name, takeRows(values, rows)]));
    return barsDataset(key, { ...columns, close: columns.close, index, barLength }, parser);
  });
}

/** Overnight rates above this are taken for percentages by mistake. */
const HIGHEST_RATE = 1;

/** FX or overnight rates. Missing values are dropped, so the last known one stands. */
export function quotesDataset(
  kind: 'fx' | 'rate',
  key: string,
  input: QuotesInput | Series,
  parser: IndexParser,
): Dataset {
  const owner = `${kind === 'fx' ? 'FX rates' : 'Rates'} of ${key}`;
  const given: QuotesInput =
    input instanceof Series ? { index: input.index, values: input.values } : checkOptions(owner, input, QUOTES_RULES);
  const index = parser.parse(owner, given);
  const values = toColumn(owner, 'values', given.values, index.length);
  const label = (row: number): string => index.label(row);
  if (kind === 'fx') requireWithin(owner, 'values', values, label, [0, 'above zero and finite']);
  else
    requireWithin(
      owner,
      'values',
      values,
      label,
      [-HIGHEST_RATE, 'a decimal between -1 and 1, such as 0.05 for 5%'],
      HIGHEST_RATE,
    );
  if (index.intraday && (kind === 'rate' || given.dataPoint)) {
    throw new TenorlineError('INVALID_DATA', `${owner}: overnight rates and "dataPoint" go with "dates", not "times".`);
  }
  const rows = rowsWhere(index.length, (row) => !Number.isNaN(values[row]));
  const meta = given.dataPoint ? { dataPoint: given.dataPoint } : {};
  return {
    kind,
    key,
    stamps: takeRows(index.stamps, rows),
    intraday: index.intraday,
    columns: { values: takeRows(values, rows) },
    meta,
  };
}

export const labelOf = (stamp: number): string => isoDate(Math.floor(stamp / DAY_MS));
