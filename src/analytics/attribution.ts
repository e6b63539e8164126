import { TenorlineError } from '../base/errors.js';
import { remember } from '../base/memo.js';
import { checkArgument, checkOptions, is } from '../base/options.js';
import { suggest } from '../base/spelling.js';
import { textTable } from '../base/text-table.js';
import { isInstrument, type InstrumentLike } from '../engine/instrument/instrument.js';
import type { Strategy } from '../engine/strategy.js';
import { sum } from '../math/statistics.js';
import { lendFrame, type Frame } from '../series/frame.js';
import { lendSeries, valuesOf, type Series } from '../series/series.js';
import { isDate } from '../time/calendar.js';
import type { DateLike } from '../time/dates.js';
import { explain, SOURCES, type Origin, type PnlSource } from './explain.js';
import { money } from './format.js';
import { isStrategy, openingValue, valuationTimes } from './sources.js';

export interface AttributionQuery {
  /** What the columns or rows are. 'group' joins a family, such as the contracts of one futures root. Default 'source'. */
  readonly by?: 'source' | 'instrument' | 'group' | 'strategy' | 'currency';
  /** With `by: 'strategy'`, how many levels of children to tell apart, as in 'A / B'. Default 1. */
  readonly depth?: number;
  /** Only what arose inside this child strategy, at any depth. Levels then count from it. */
  readonly within?: InstrumentLike;
  readonly source?: PnlSource;
  /** Both days are included. */
  readonly from?: DateLike;
  readonly to?: DateLike;
}

/** The gains of one name, by source, in the strategy's currency. */
export interface AttributionRow extends Readonly<Record<PnlSource, number>> {
  readonly name: string;
  readonly total: number;
}

/** The gains of one origin and source. Most origins live for few of the days. */
interface Line {
  readonly origin: Origin;
  readonly source: PnlSource;
  readonly rows: number[];
  readonly amounts: number[];
}

const QUERY_RULES = {
  by: is.oneOf('source', 'instrument', 'group', 'strategy', 'currency'),
  depth: is.integer({ min: 1 }),
  within: isInstrument,
  source: is.oneOf(...SOURCES),
  from: isDate,
  to: isDate,
};

/** Each day's change in a strategy's value, taken apart through any depth of child strategies. */
export class Attribution {
  readonly currency: string;
  /** The change in value on each day; on the first, from the initial cash. */
  readonly pnl: Series;
  readonly #name: string;
  readonly #lines: Line[] = [];

  /** @internal */
  constructor(strategy: Strategy) {
    const history = strategy.dailyHistory();
    const changes = valuesOf(history).map((value, row, all) => value - (all[row - 1] ?? openingValue(strategy)));
    this.currency = strategy.currency;
    this.pnl = lendSeries(history.index, changes, strategy.name);
    this.#name = strategy.name;
    explain(strategy, valuationTimes(strategy, history.index), (origin) => {
      const lines: Partial<Record<PnlSource, Line>> = {};
      return (source, row, amount) => {
        if (!lines[source]) this.#lines.push((lines[source] = { origin, source, rows: [], amounts: [] }));
        const { rows, amounts } = lines[source];
        if (rows[rows.length - 1] === row) amounts[rows.length - 1] += amount;
        else amounts[rows.push(row) - 1] = amount;
      };
    });
  }

  /** The change in value less the sum of its parts: rounding alone. */
  get residual(): Series {
    return this.pnl.minus(this.daily().reduceRows(sum)).rename('residual');
  }

  /** The lines that a query keeps, by the name that it gives them. */
  #grouped(query: AttributionQuery): Map<string, Line[]> {
    const { by = 'source', depth = 1, within, source } = checkOptions('attribution', query, QUERY_RULES);
    if (query.depth !== undefined && by !== 'strategy') {
      throw new TenorlineError('INVALID_OPTION', 'attribution: "depth" goes with by: "strategy".');
    }
    const child = typeof within === 'object' ? within.name : within;
    const children = new Set(this.#lines.flatMap(({ origin }) => origin.path));
    if (child !== undefined && !children.has(child)) {
      const hint = suggest(child, children);
      throw new TenorlineError('UNKNOWN_NAME', `${this.#name} has no gain or loss from a strategy "${child}". ${hint}`);
    }
    const groups = new Map<string, Line[]>(
      by === 'source' ? (source ? [source] : SOURCES).map((one) => [one, []]) : [],
    );
    for (const line of this.#lines) {
      const { path } = line.origin;
      const start = child === undefined ? 0 : path.indexOf(child) + 1;
      if ((child !== undefined && start === 0) || line.source !== (source ?? line.source)) continue;
      const holder = path.slice(start, start + depth).join(' / ') || (child ?? this.#name);
      const name = by === 'source' ? line.source : by === 'strategy' ? holder : line.origin[by];
      remember(groups, name, () => []).push(line);
    }
    return groups;
  }

  #days({ from, to }: AttributionQuery): { first: number; days: Series } {
    const days = this.pnl.slice(from, to);
    return { first: this.pnl.index.stamps.indexOf(days.index.stamps[0]), days };
  }

  /** The gain on each day, in a column for each name. */
  daily(query: AttributionQuery = {}): Frame {
    const groups = this.#grouped(query);
    const { first, days } = this.#days(query);
    const columns = [...groups].map(([name, lines]) => {
      const column = new Float64Array(this.pnl.length);
      for (const { rows, amounts } of lines) rows.forEach((row, i) => (column[row] += amounts[i]));
      return [name, column.subarray(first, first + days.length)] as const;
    });
    return lendFrame(days.index, columns);
  }

  /** The gains over the days, in a row for each name: the best first, or sources in their own order. */
  totals(query: AttributionQuery = {}): AttributionRow[] {
    const groups = this.#grouped(query);
    const { first, days } = this.#days(query);
    const totalOf = ({ rows, amounts }: Line): number =>
      sum(amounts.filter((_, i) => rows[i] >= first && rows[i] < first + days.length));
    const totals = [...groups].map(([name, lines]) => {
      const parts = SOURCES.map((source) => sum(lines.filter((line) => line.source === source).map(totalOf)));
      const bySource = Object.fromEntries(SOURCES.map((source, i) => [source, parts[i]])) as Record<PnlSource, number>;
      return { name, ...bySource, total: sum(parts) };
    });
    return (query.by ?? 'source') === 'source' ? totals : totals.sort((a, b) => b.total - a.total);
  }

  toString(): string {
    const keys = [...SOURCES, 'total'] as const;
    const rows = this.totals({ by: 'group' });
    return textTable([
      [`P&L in ${this.currency}`, ...keys],
      ...rows.map((row) => [row.name, ...keys.map((key) => money(row[key]))]),
      ['Total', ...keys.map((key) => money(sum(rows.map((row) => row[key]))))],
    ]);
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }
}

/** Splits each day's change in value into price, FX, interest, income (dividends and coupons) and costs. */
export const attribution = (strategy: Strategy): Attribution =>
  new Attribution(checkArgument('attribution', 'strategy', strategy, isStrategy));
