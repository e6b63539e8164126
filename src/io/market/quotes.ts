// Adds the files that are not bars: FX, rates, curves, fixings, volatilities and other series.
import type { QuoteTableInput } from '../../market/curves/inputs.js';
import type { QuotesInput } from '../../market/inputs.js';
import type { MarketData } from '../../market/market-data.js';
import { addMonths, dateParts, isoDate } from '../../time/dates.js';
import { FileError, optionName } from '../file-error.js';
import type { Block } from '../table/parse-table.js';
import { endTimes } from './bars.js';
import { daysWithValues, followsTarget } from './calendar-fit.js';
import { pivotKey } from './price-sets.js';
import type { Source } from './source.js';
import { asDecimals, fromPercent, RATE, VOLATILITY, type Quantity } from './units.js';

export interface Feed {
  readonly kind: string;
  readonly key: string;
  readonly add: (market: MarketData) => unknown;
}

/** With a long layout turned into a column for each key. */
function blockOf({ table, file }: Source): Block {
  let { blocks } = table;
  if (blocks.length > 1 && blocks[0].key.length === 1 && blocks[0].numbers.size === 1) blocks = pivotKey(blocks, 0);
  if (blocks.length === 1) return blocks[0];
  throw new FileError('INVALID_FILE', { file }, 'it holds several series. This folder takes one to a file.');
}

function valueColumn(source: Source): Block {
  const block = blockOf(source);
  const names = [...block.numbers.keys()];
  const name = names.length === 1 ? names[0] : names.find((one) => /^(close|rate|values?)$/i.test(one));
  if (name !== undefined) return { ...block, numbers: new Map([[name, block.numbers.get(name)!]]) };
  const remedy = `Give one of them the name "value" with ${optionName('rename')}.`;
  const fault = `one column of values is needed, but it has ${names.slice(0, 12).join(', ')}. ${remedy}`;
  throw new FileError('AMBIGUOUS_FILE', { file: source.file }, fault);
}

function quotesOf(source: Source, quantity?: Quantity): QuotesInput & { values: Float64Array } {
  const block = quantity ? asDecimals(source, valueColumn(source), quantity) : valueColumn(source);
  const [values] = block.numbers.values();
  return { index: block.index, values, dataPoint: source.options.dataPoint };
}

/** '3 Mo' is '3M' and '10 Yr' is '10Y'; '1.5 Mo' is the six-week bill. */
function tenorOf(name: string): string {
  const match = /^(\d+(?:\.5)?) ?(d|days?|w|wks?|weeks?|m|mos?|months?|y|yrs?|years?)$/i.exec(name);
  if (!match) return name;
  const [count, unit] = [Number(match[1]), match[2][0].toUpperCase()];
  if (Number.isInteger(count)) return `${count}${unit}`;
  return unit === 'Y' ? `${count * 12}M` : unit === 'M' ? `${count * 4}W` : name;
}

function tableOf(source: Source, quantity?: Quantity): QuoteTableInput {
  const { index, numbers } = quantity ? asDecimals(source, blockOf(source), quantity) : blockOf(source);
  const columns = new Map([...numbers].map(([name, values]) => [tenorOf(name), values]));
  if (columns.size === numbers.size) return { index, columns, dataPoint: source.options.dataPoint };
  throw new FileError('INVALID_FILE', { file: source.file }, 'two of its columns name the same tenor.');
}

function fxOf(source: Source): QuotesInput {
  const block = valueColumn(source);
  const [[name, values]] = block.numbers;
  const bad = values.findIndex((rate) => rate <= 0);
  if (bad >= 0) {
    const fault = `${values[bad]} cannot be an FX rate. Correct it, or list it in ${optionName('missing')}.`;
    throw new FileError('INVALID_FILE', source.table.place(block.lines[bad], name), fault);
  }
  if (block.index.intraday) return { index: endTimes(source, block.index).index, values };
  const isEcb = (): boolean =>
    blockOf(source).numbers.size === 1 && followsTarget(daysWithValues([{ ...block, values }]));
  return {
    index: block.index,
    values,
    dataPoint: source.options.dataPoint ?? (isEcb() ? 'FRANKFURT_1415' : undefined),
  };
}

/** A figure for a month, a quarter or a year that is dated by its first day cannot be known before that period ends. */
function addSeries(market: MarketData, key: string, source: Source, quantity?: Quantity): void {
  const quotes = quotesOf(source, quantity);
  const { delay } = source.options;
  const index = quotes.index!;
  const days = Array.from(index.stamps, (_, row) => index.day(row));
  const byPeriod = !index.intraday && days.length > 1 && days.every((day) => dateParts(day).dayOfMonth === 1);
  if (delay !== undefined || !byPeriod) return void market.addSeries(key, { ...quotes, delay });
  const months = days.slice(1).reduce((least, day, i) => Math.min(least, Math.round((day - days[i]) / 30.44)), 12);
  market.addSeries(key, { ...quotes, published: days.map((day) => isoDate(addMonths(day, months))) });
  source.warn(
    `each value counts as known ${months}M after its date. Set ${optionName('delay')} if it is released later.`,
  );
}

const CURVES: Readonly<Record<string, string>> = {
  ois: 'OIS',
  swap: 'IBOR',
  deposit: 'DEPOSIT',
  euribor: 'DEPOSIT',
  treasury: 'GOVERNMENT',
  government: 'GOVERNMENT',
  basis: 'BASIS',
};

const pairOf = (name: string): string | undefined =>
  /^([A-Z]{3})[-_]?([A-Z]{3})(?:-POINTS|=X)?$/.exec(name.toUpperCase())?.slice(1).join('');

function fixings(key: string, source: Source): Feed {
  // A pair such as USDBRL is fixed as a price.
  const quantity = /^[A-Z]{6}( |$)/.test(key) ? undefined : RATE;
  return { kind: 'fixings', key, add: (market) => market.addFixings(key, quotesOf(source, quantity)) };
}

interface QuoteFolder {
  /** How its files are named. */
  readonly example: string;
  /** None if the file's name does not fit. */
  readonly feeds: (source: Source, name: string) => Feed[];
}

export const QUOTE_FOLDERS: Readonly<Record<string, QuoteFolder>> = {
  fx: {
    example: 'EURUSD.csv',
    feeds(source, name) {
      const key = pairOf(name);
      return key ? [{ kind: 'fx', key, add: (market) => market.addFx(key, fxOf(source)) }] : [];
    },
  },
  'fx-forwards': {
    example: 'USDCAD-points.csv',
    feeds(source, name) {
      const key = pairOf(name);
      return key
        ? [{ kind: 'forwardPoints', key, add: (market) => market.addForwardPoints(key, tableOf(source)) }]
        : [];
    },
  },
  rates: {
    example: 'USD-overnight.csv',
    feeds(source, name) {
      const key =
        /^([a-z]{3})-overnight$/i.exec(name)?.[1].toUpperCase() ??
        /^(USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|SEK|NOK)$/.exec(name)?.[0];
      if (key) return [{ kind: 'rate', key, add: (market) => market.addRate(key, quotesOf(source, RATE)) }];
      const index = /^[A-Z]{3}-([a-z\d]+)$/i.exec(name)?.[1].toUpperCase();
      const series: Feed = { kind: 'series', key: name, add: (market) => addSeries(market, name, source, RATE) };
      return index ? [series, fixings(index, source)] : [series];
    },
  },
  curves: {
    example: 'USD-ois.csv',
    feeds(source, name) {
      const [, currency, type, tenor] =
        new RegExp(`^([a-z]{3})-(${Object.keys(CURVES).join('|')})(?:-(\\d[my]))?$`).exec(name.toLowerCase()) ?? [];
      const key = [currency, CURVES[type], tenor].filter(Boolean).join(' ').toUpperCase();
      return currency ? [{ kind: 'curve', key, add: (market) => market.addCurve(key, tableOf(source, RATE)) }] : [];
    },
  },
  fixings: { example: 'SOFR.csv', feeds: (source, name) => [fixings(name, source)] },
  volatility: {
    example: 'ACME.csv',
    feeds(source, key) {
      const isFlat = (): boolean => ![...blockOf(source).numbers.keys()].some((name) => /^\d/.test(name));
      const add = (market: MarketData): unknown =>
        market.addVolatility(key, (isFlat() ? quotesOf : tableOf)(source, VOLATILITY));
      return [{ kind: 'volatility', key, add }];
    },
  },
  series: {
    example: 'CPI.csv',
    feeds: (source, key) => [{ kind: 'series', key, add: (market) => addSeries(market, key, source) }],
  },
};

/** The VIX is an index, and a volatility in percent too. */
export function vixFeed(source: Source): Feed {
  const add = (market: MarketData): unknown => {
    const quotes = quotesOf(source);
    return market.addVolatility('VIX', { ...quotes, values: quotes.values.map((level) => fromPercent(level) || NaN) });
  };
  return { kind: 'volatility', key: 'VIX', add };
}
