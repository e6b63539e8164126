import { lastAtOrBefore } from '../base/search.js';
import { textTable } from '../base/text-table.js';
import type { MarketData } from '../market/market-data.js';
import { clock, withClockAt } from '../time/clock.js';
import { isoInstant } from '../time/instants.js';
import { mechanicsOf, type Instrument } from './instrument/instrument.js';
import type { Ledger } from './ledger.js';

/** One line of a portfolio, scaled to the top strategy's holding of it. */
export interface PortfolioRow {
  /** 0 is the strategy itself. */
  readonly level: number;
  readonly name: string;
  readonly type: 'strategy' | 'position' | 'cash' | 'receivable';
  readonly currency: string;
  readonly units: number;
  /** In `currency`. */
  readonly price: number;
  /** In the top strategy's currency, as is `exposure`. */
  readonly value: number;
  /** The signed notional. Cash has none. */
  readonly exposure: number;
  /** Shares of the size of the top strategy's value; undefined where that is zero. */
  readonly weight: number | undefined;
  readonly exposureWeight: number | undefined;
}

type Line = Omit<PortfolioRow, 'weight' | 'exposureWeight'>;

/** The ledger of an instrument that is a strategy. */
export type LookThrough = (instrument: Instrument) => Ledger | undefined;

const total = (lines: readonly Line[], field: 'value' | 'exposure', level: number): number =>
  lines.reduce((sum, line) => (line.level === level ? sum + line[field] : sum), 0);

function lastValuation(strategy: Instrument): number {
  const { times } = mechanicsOf(strategy).prices();
  return times[lastAtOrBefore(times, clock.now)];
}

/**
 * A portfolio at one time: a tree of strategies, or what they hold in the end.
 * A child is shown as at its last valuation, which is the price that its parent counts it at.
 */
export class PortfolioTable {
  readonly time: string;
  readonly rows: readonly PortfolioRow[];

  /** @internal */
  constructor(top: Instrument, lookThrough: LookThrough, market: MarketData, time: number, flatten: boolean) {
    const linesOf = (ledger: Ledger, scale: number, toTop: number, level: number): Line[] => {
      const rateOf = (currency: string): number => market.fx(currency, ledger.currency) * toTop;
      const lines: Line[] = [];
      for (const { instrument, units: held, price, value } of ledger.holdings()) {
        const { name, currency } = instrument;
        const [units, rate, inner] = [held * scale, rateOf(currency), lookThrough(instrument)];
        const below = inner ? withClockAt(lastValuation(instrument), () => linesOf(inner, units, rate, level + 1)) : [];
        const amounts = inner
          ? { value: total(below, 'value', level + 1), exposure: total(below, 'exposure', level + 1) }
          : { value: value * scale * rate, exposure: units * instrument.unitNotional(price) * rate };
        lines.push(
          { level, name, type: inner ? 'strategy' : 'position', currency, units, price, ...amounts },
          ...below,
        );
      }
      for (const type of ['cash', 'receivable'] as const) {
        for (const [currency, amount] of Object.entries(type === 'cash' ? ledger.cash() : ledger.receivables())) {
          const [name, units] = [`${currency} ${type.toUpperCase()}`, amount * scale];
          lines.push({ level, name, type, currency, units, price: 1, value: units * rateOf(currency), exposure: 0 });
        }
      }
      return lines;
    };
    const tree = withClockAt(time, () => linesOf(lookThrough(top)!, 1, 1, 1));
    const [value, exposure] = [total(tree, 'value', 1), total(tree, 'exposure', 1)];
    const head: Line = {
      level: 0,
      name: top.name,
      type: 'strategy',
      currency: top.currency,
      units: 1,
      price: value,
      value,
      exposure,
    };
    const share = (amount: number): number | undefined => (value === 0 ? undefined : amount / Math.abs(value));
    this.time = isoInstant(time);
    this.rows = [head, ...(flatten ? flattened(tree) : tree)].map((line) => ({
      ...line,
      weight: share(line.value),
      exposureWeight: share(line.exposure),
    }));
  }

  toString(): string {
    const percent = (share: number | undefined): string => (share === undefined ? '' : `${(100 * share).toFixed(2)}%`);
    const cells = this.rows.map(({ level, name, units, price, value, weight, exposureWeight }) => [
      '  '.repeat(level) + name,
      units,
      price,
      value,
      percent(weight),
      percent(exposureWeight),
    ]);
    return textTable([[this.time, 'units', 'price', 'value', 'weight', 'exposure'], ...cells]);
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }
}

function flattened(tree: readonly Line[]): Line[] {
  const merged = new Map<string, Line>();
  for (const line of tree.filter(({ type }) => type !== 'strategy')) {
    const { units, value, exposure } = merged.get(line.name) ?? { units: 0, value: 0, exposure: 0 };
    merged.set(line.name, {
      ...line,
      level: 1,
      units: units + line.units,
      value: value + line.value,
      exposure: exposure + line.exposure,
    });
  }
  return [...merged.values()].sort((a, b) => Number(a.type !== 'position') - Number(b.type !== 'position'));
}
