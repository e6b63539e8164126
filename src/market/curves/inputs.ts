// Turns curve quotes, fixings, forward points and volatilities into checked datasets.
import { TenorlineError } from '../../base/errors.js';
import { remember } from '../../base/memo.js';
import { checkArgument, checkOptions, is } from '../../base/options.js';
import { rowsWhere, takeRows } from '../../series/columns.js';
import { Frame, type FrameInput } from '../../series/frame.js';
import { INDEX_RULES, Series, valuesOf } from '../../series/series.js';
import { isDailyDataPoint, type DataPoint } from '../../time/data-point.js';
import { DAY_MS, isoDate } from '../../time/dates.js';
import type { Dataset } from '../dataset.js';
import { QUOTES_RULES, requireWithin, type QuotesInput } from '../inputs.js';
import { DiscountCurve, nodesOf } from './discount-curve.js';
import { parseVolatilityColumn } from './volatility.js';

/** Daily quotes, a column for each tenor. A missing value is no quote for that tenor that day. */
export interface QuoteTableInput extends FrameInput {
  /** When a row becomes known. Default 'NEW_YORK_1600'. */
  readonly dataPoint?: DataPoint;
}

export type CurveInput = QuoteTableInput | Frame | DiscountCurve | readonly DiscountCurve[];

interface TableTerms {
  readonly kind: string;
  readonly key: string;
  readonly owner: string;
  /** Completes "a column must be named …". */
  readonly columns: readonly [accepts: (name: string) => boolean, expected: string];
  /** Both limits are excluded. */
  readonly range: readonly [floor: number, ceiling: number, expected: string];
}

const TENOR = /^[1-9]\d{0,4}[DWMY]$/;
const RATE_RANGE = [-1, 1, 'a decimal between -1 and 1, such as 0.05 for 5%'] as const;
const TABLE_RULES = { ...INDEX_RULES, columns: is.required(is.anything), dataPoint: isDailyDataPoint };

/** Rows with no quote at all are dropped, so the last known one stands. */
function tableDataset(terms: TableTerms, input: QuoteTableInput | Frame): Dataset {
  const { kind, key, owner } = terms;
  const [[accepts, expected], [floor, ceiling, range]] = [terms.columns, terms.range];
  const { dataPoint, ...table } = input instanceof Frame ? {} : checkOptions(owner, input, TABLE_RULES);
  const frame = input instanceof Frame ? input : new Frame(table as FrameInput);
  const { index } = frame;
  if (index.intraday) throw new TenorlineError('INVALID_DATA', `${owner}: give "dates", not "times".`);
  const columns = frame.columns.map((name) => {
    if (!accepts(name)) {
      throw new TenorlineError('INVALID_DATA', `${owner}: a column is named "${name}"; it must be ${expected}.`);
    }
    const values = valuesOf(frame.column(name));
    requireWithin(owner, name, values, (row) => index.label(row), [floor, range], ceiling);
    return [name, values] as const;
  });
  const rows = rowsWhere(index.length, (row) => columns.some(([, values]) => !Number.isNaN(values[row])));
  if (rows.length === 0) throw new TenorlineError('INVALID_DATA', `${owner}: there are no quotes.`);
  return {
    kind,
    key,
    stamps: takeRows(index.stamps, rows),
    intraday: false,
    columns: Object.fromEntries(columns.map(([name, values]) => [name, takeRows(values, rows)])),
    meta: dataPoint ? { dataPoint } : {},
  };
}

function oneColumn(owner: string, input: QuotesInput | Series): QuoteTableInput {
  if (input instanceof Series) return { index: input.index, columns: { values: input.values } };
  const { values, ...rest } = checkOptions(owner, input, QUOTES_RULES);
  return { ...rest, columns: { values } };
}

/** Ready-made curves, with a column of discount factors for each number of days. */
function nodesDataset(key: string, owner: string, curves: readonly DiscountCurve[]): Dataset {
  checkArgument(owner, 'the curves', curves, is.arrayOf(is.instanceOf(DiscountCurve), { minLength: 1 }));
  const nodes = curves.map(nodesOf).sort((a, b) => a.days[0] - b.days[0]);
  const columns = new Map<string, Float64Array>();
  nodes.forEach(({ days, logs }, row) => {
    if (days[0] === nodes[row - 1]?.days[0]) {
      throw new TenorlineError('INVALID_DATA', `${owner}: two curves are dated ${isoDate(days[0])}.`);
    }
    for (let i = 1; i < days.length; i++) {
      const column = remember(columns, `${days[i] - days[0]}D`, () => new Float64Array(nodes.length).fill(NaN));
      column[row] = Math.exp(logs[i]);
    }
  });
  const stamps = Float64Array.from(nodes, ({ days }) => days[0] * DAY_MS);
  return { kind: 'curve', key, stamps, intraday: false, columns: Object.fromEntries(columns), meta: { nodes: true } };
}

const CURVE_NAME = /^[A-Z]{3} (OIS|IBOR(?= |$)|DEPOSIT|GOVERNMENT|BASIS|FX)(?:(?<=IBOR) (?:1M|3M|6M|1Y))?$/;

export function curveDataset(key: string, input: CurveInput): Dataset {
  const type = typeof key === 'string' ? CURVE_NAME.exec(key)?.[1] : undefined;
  const expected = 'a currency and one of OIS, IBOR, IBOR 6M, DEPOSIT, GOVERNMENT, BASIS or FX, such as "USD OIS"';
  checkArgument(
    'addCurve',
    'name',
    key,
    is.satisfying(expected, () => type !== undefined && key !== 'USD BASIS'),
  );
  const owner = `Curve ${key}`;
  const readyMade = input instanceof DiscountCurve || Array.isArray(input);
  if (readyMade ? type === 'DEPOSIT' || type === 'BASIS' : type === 'FX') {
    const takes = readyMade ? 'a table of quotes' : 'DiscountCurve objects. Quotes go to addForwardPoints';
    throw new TenorlineError('INVALID_DATA', `${owner} takes ${takes}.`);
  }
  if (readyMade) return nodesDataset(key, owner, [input].flat() as DiscountCurve[]);
  const accepts = (name: string): boolean => TENOR.test(name) || (type === 'IBOR' && /^\d+x\d+$/.test(name));
  const columns = [accepts, `a tenor such as "3M"${type === 'IBOR' ? ', or a FRA such as "3x6"' : ''}`] as const;
  return tableDataset({ kind: 'curve', key, owner, columns, range: RATE_RANGE }, input as QuoteTableInput | Frame);
}

export function fixingsDataset(key: string, input: QuotesInput | Series): Dataset {
  const owner = `Fixings of ${key}`;
  // An FX fixing is named after its pair, as in 'USDBRL' or 'USDBRL PTAX'.
  const range = /^[A-Z]{6}( |$)/.test(key) ? ([-1, Infinity, 'finite and above -1'] as const) : RATE_RANGE;
  return tableDataset({ kind: 'fixings', key, owner, columns: [() => true, ''], range }, oneColumn(owner, input));
}

export function forwardPointsDataset(key: string, input: QuoteTableInput | Frame): Dataset {
  const owner = `Forward points of ${key}`;
  if (!key.startsWith('USD') && !key.endsWith('USD')) {
    throw new TenorlineError('INVALID_OPTION', `${owner}: one side must be USD. Crosses follow from the dollar pairs.`);
  }
  const accepts = (name: string): boolean => TENOR.test(name) || ['ON', 'TN', 'SN'].includes(name);
  const columns = [accepts, 'ON, TN, SN or a tenor such as "3M"'] as const;
  return tableDataset({ kind: 'forwardPoints', key, owner, columns, range: [-Infinity, Infinity, 'finite'] }, input);
}

/** Volatilities at or above this are taken for percentages by mistake. */
export const HIGHEST_VOLATILITY = 5;

export function volatilityDataset(key: string, input: QuotesInput | Series | QuoteTableInput | Frame): Dataset {
  const owner = `Volatility of ${key}`;
  const flat = input instanceof Series || !(input instanceof Frame || Object.hasOwn(input ?? {}, 'columns'));
  const accepts = (name: string): boolean => flat || parseVolatilityColumn(name) !== undefined;
  const terms: TableTerms = {
    kind: 'volatility',
    key,
    owner,
    columns: [accepts, 'an expiry with or without a strike, such as "1M", "1M 95%" or "2024-03-15 4500"'],
    range: [0, HIGHEST_VOLATILITY, `a decimal between 0 and ${HIGHEST_VOLATILITY}, such as 0.2 for 20%`],
  };
  return tableDataset(terms, flat ? oneColumn(owner, input as QuotesInput) : (input as QuoteTableInput));
}
