import { checkArgument, checkOptions, is } from '../base/options.js';
import { textTable } from '../base/text-table.js';
import type { Strategy } from '../engine/strategy.js';
import { mean, median, sum } from '../math/statistics.js';
import type { Frame } from '../series/frame.js';
import { toDay } from '../time/dates.js';
import { dailyBase, exposure, hasSize } from './exposure.js';
import { decimal, money, percent } from './format.js';
import { TripFinder } from './round-trips.js';
import { NEEDS_CAPITAL, ratio } from './sample.js';
import { isStrategy } from './sources.js';

export interface TradeStatisticsOptions {
  /** Turnover and exposure are shares of an account that starts with this much money. */
  readonly capital?: number;
}

/** How a strategy traded. Wins and losses are of closed round trips, in its currency. A figure with no cases is NaN. */
export class TradeStatistics {
  readonly currency: string;
  readonly tradeCount: number;
  /** The number that were closed. */
  readonly roundTrips: number;
  readonly openTrips: number;
  readonly winners: number;
  readonly losers: number;
  readonly hitRate: number;
  readonly averageWin: number;
  /** Negative. */
  readonly averageLoss: number;
  readonly averagePnl: number;
  readonly bestPnl: number;
  readonly worstPnl: number;
  /** All wins over all losses. */
  readonly profitFactor: number;
  /** In calendar days. */
  readonly averageHoldingDays: number;
  readonly medianHoldingDays: number;
  /** Purchases plus sales a year, over the average size of the value. Rolls and currency trades are left out. */
  readonly turnover: number;
  /** The same for rolls alone. */
  readonly rollTurnover: number;
  /** Its own trading costs, fees and tax, without those inside child strategies. */
  readonly costs: number;
  /** Over the days' ends, through child strategies, as shares of the size of the value. */
  readonly averageGrossExposure: number;
  readonly averageNetExposure: number;
  readonly maxGrossExposure: number;

  /** @internal */
  constructor(strategy: Strategy, found: TripFinder, capital?: number, weights?: Frame) {
    const closed = found.trips.filter((trip) => trip.exitTime !== undefined);
    const results = Float64Array.from(closed, ({ pnl }) => pnl).sort();
    const days = closed.map((trip) => trip.days);
    const [wins, losses] = [results.filter((pnl) => pnl > 0), results.filter((pnl) => pnl < 0)];
    const years = (toDay(strategy.endDate) - toDay(strategy.startDate) + 1) / 365.25;
    const sides = hasSize(strategy, capital) ? (weights ?? exposure(strategy, { capital })) : undefined;
    const base = sides ? mean(dailyBase(strategy, capital)) : NaN;
    this.currency = strategy.currency;
    this.tradeCount = strategy.ledger.tradeCount;
    this.roundTrips = closed.length;
    this.openTrips = found.trips.length - closed.length;
    this.winners = wins.length;
    this.losers = losses.length;
    this.hitRate = wins.length / closed.length;
    this.averageWin = mean(wins);
    this.averageLoss = mean(losses);
    this.averagePnl = mean(results);
    this.bestPnl = results.at(-1) ?? NaN;
    this.worstPnl = results[0] ?? NaN;
    this.profitFactor = ratio(sum(wins), -sum(losses));
    this.averageHoldingDays = mean(days);
    this.medianHoldingDays = median(days);
    this.turnover = found.traded / (base * years);
    this.rollTurnover = found.rolled / (base * years);
    this.costs = found.costs;
    this.averageGrossExposure = sides?.column('gross').mean() ?? NaN;
    this.averageNetExposure = sides?.column('net').mean() ?? NaN;
    this.maxGrossExposure = sides?.column('gross').max() ?? NaN;
  }

  toString(): string {
    const table = textTable(tradeLines(this));
    return Number.isNaN(this.turnover)
      ? `${table}\nNote: the value reaches zero, so it has no size. ${NEEDS_CAPITAL}`
      : table;
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }
}

/** The figures with their labels, as people read them. */
export const tradeLines = (figures: TradeStatistics): [label: string, value: string][] => [
  ['Trades', decimal(figures.tradeCount, 0)],
  ['Round trips closed', decimal(figures.roundTrips, 0)],
  ['Still open', decimal(figures.openTrips, 0)],
  ['Hit rate', percent(figures.hitRate, 1)],
  ['Profit factor', decimal(figures.profitFactor)],
  [`Average win (${figures.currency})`, money(figures.averageWin)],
  [`Average loss (${figures.currency})`, money(figures.averageLoss)],
  ['Days held, average', decimal(figures.averageHoldingDays, figures.averageHoldingDays < 1 ? 4 : 1)],
  ['Turnover a year, without rolls', percent(figures.turnover, 0)],
  [`Own costs (${figures.currency})`, money(figures.costs)],
  ['Gross exposure, average', percent(figures.averageGrossExposure, 0)],
  ['Net exposure, average', percent(figures.averageNetExposure, 0)],
];

export function tradeStatistics(strategy: Strategy, options: TradeStatisticsOptions = {}): TradeStatistics {
  checkArgument('tradeStatistics', 'strategy', strategy, isStrategy);
  const { capital } = checkOptions('tradeStatistics', options, { capital: is.number({ above: 0 }) });
  return new TradeStatistics(strategy, new TripFinder(strategy), capital);
}
