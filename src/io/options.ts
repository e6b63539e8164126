import { is, type Rules } from '../base/options.js';
import type { ContractSpecOptions } from '../market/contract-spec.js';
import { isCalendar } from '../time/calendar.js';
import { isDailyDataPoint, type DataPoint } from '../time/data-point.js';
import type { DurationLike } from '../time/instants.js';
import { isDuration, isTimezone } from '../time/rules.js';

export const FORMATS = ['csv', 'xlsx', 'parquet', 'arrow', 'json'] as const;
export type FileFormat = (typeof FORMATS)[number];

export const DATE_FORMATS = ['YMD', 'DMY', 'MDY', 'excel', 'excel1904', 'unix', 'unixMs', 'unixUs', 'unixNs'] as const;
/** The order of a date's parts, whatever stands between them, or the unit of dates that are numbers. */
export type DateFormat = (typeof DATE_FORMATS)[number];

/** Each of these is inferred from the file unless it is given. */
export interface ReadOptions {
  /** 'csv' stands for any delimited text. */
  readonly format?: FileFormat;
  /** Such as 'utf-8', 'utf-16le', 'windows-1250' or 'shift_jis'. */
  readonly encoding?: string;
  /** One character. A space stands for any run of spaces. */
  readonly separator?: string;
  /** The decimal mark. The other of the two may separate thousands. */
  readonly decimal?: '.' | ',';
  /** A workbook's sheet, or the path to one of several tables in a JSON file. */
  readonly sheet?: string;
  /** The line that names the columns, counted from 1; 0 if there is none. */
  readonly headerLine?: number;
  /** The last line to read. */
  readonly lastLine?: number;
  /** Names for all the columns, in order, in place of the file's. */
  readonly columns?: readonly string[];
  /** New names by the file's, such as `{ Kurs: 'close' }`. */
  readonly rename?: Readonly<Record<string, string>>;
  /** Columns to leave out. */
  readonly ignore?: readonly string[];
  readonly dateColumn?: string;
  /** In a long layout, the column that says which instrument or series a row belongs to. */
  readonly keyColumn?: string;
  readonly dateFormat?: DateFormat;
  /** Further marks for a missing value, such as '-99.99'. */
  readonly missing?: readonly string[];
  /** The IANA zone of times that carry no offset. There is no default. */
  readonly timezone?: string;
  /** Which of two differing rows for one date to keep. Default 'error'. */
  readonly duplicates?: 'error' | 'first' | 'last';
}

/** How a file's numbers become market data. */
export interface MarketFileOptions extends ReadOptions {
  /** The name of the prices in a file that holds one instrument. Default: the file's name. */
  readonly ticker?: string;
  /** What the prices already allow for: 'all' is splits and dividends. Default: inferred. */
  readonly adjusted?: 'none' | 'splits' | 'all';
  /** Of interest rates and volatilities. Default: inferred, and an error where the values could be either. */
  readonly rateUnit?: 'percent' | 'decimal';
  /** Whether an intraday time is its bar's start or its end. Default 'start', which can never look ahead. */
  readonly stamp?: 'start' | 'end';
  /** Of intraday bars. Default: the shortest gap between two of them. */
  readonly barLength?: DurationLike;
  /** A price of exactly zero is a vendor's mark for none, unless this is 'keep'. Default 'missing'. */
  readonly zeroPrices?: 'missing' | 'keep';
  /** When a daily FX rate, quote or series is known. Default 'NEW_YORK_1600', or 'FRANKFURT_1415' for ECB rates. */
  readonly dataPoint?: DataPoint;
  /** Of a series: from a row's date to its release, such as '45D'. Default: one period, if dated by its first day. */
  readonly delay?: string;
  /** The days on which prices are expected. Default: a futures market's own, or else the calendar that fits best. */
  readonly calendar?: string;
}

export interface LoadOptions extends MarketFileOptions {
  /** Options for single files or subfolders, by their path within the folder, such as 'rates/USD-overnight.csv'. */
  readonly files?: Readonly<Record<string, MarketFileOptions>>;
  /** Terms of futures markets by root, which overrule those in the folder and the built-in ones. */
  readonly contracts?: Readonly<Record<string, Partial<Omit<ContractSpecOptions, 'root'>>>>;
  /** Says where the data comes from, wherever results are shown. */
  readonly description?: string;
  /** Hears of what is doubtful in a file, when it is read. Default: `console.warn`. */
  readonly onWarning?: (message: string) => void;
}

const isText = is.satisfying('text', (value) => typeof value === 'string');

export const READ_RULES: Rules = {
  format: is.oneOf(...FORMATS),
  encoding: is.string,
  separator: is.satisfying(
    'one character, such as ";"',
    (value) => typeof value === 'string' && /^[^"\r\n\d]$/.test(value),
  ),
  decimal: is.oneOf('.', ','),
  sheet: is.string,
  headerLine: is.integer({ min: 0 }),
  lastLine: is.integer({ min: 1 }),
  columns: is.arrayOf(is.string, { minLength: 2 }),
  rename: is.recordOf(is.string),
  ignore: is.arrayOf(is.string),
  dateColumn: is.string,
  keyColumn: is.string,
  dateFormat: is.oneOf(...DATE_FORMATS),
  missing: is.arrayOf(isText),
  timezone: isTimezone,
  duplicates: is.oneOf('error', 'first', 'last'),
};

export const MARKET_FILE_RULES: Rules = {
  ...READ_RULES,
  ticker: is.string,
  adjusted: is.oneOf('none', 'splits', 'all'),
  rateUnit: is.oneOf('percent', 'decimal'),
  stamp: is.oneOf('start', 'end'),
  barLength: isDuration,
  zeroPrices: is.oneOf('missing', 'keep'),
  dataPoint: isDailyDataPoint,
  delay: is.string,
  calendar: isCalendar,
};

export const LOAD_RULES: Rules = {
  ...MARKET_FILE_RULES,
  files: is.recordOf(is.shape(MARKET_FILE_RULES)),
  contracts: is.recordOf(is.recordOf(is.anything)),
  description: is.string,
  onWarning: is.function,
};

/** The options among `options` that `rules` knows. */
export function pickOptions<Picked extends object>(options: object, rules: Rules): Picked {
  const entries = Object.entries(options).filter(([key, value]) => Object.hasOwn(rules, key) && value !== undefined);
  return Object.fromEntries(entries) as Picked;
}
