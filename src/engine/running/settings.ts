import { is, type Rules } from '../../base/options.js';
import { isDate } from '../../time/calendar.js';
import type { DateLike } from '../../time/dates.js';
import type { CostModel } from '../instrument/costs.js';
import type { InstrumentOptions } from '../instrument/instrument.js';
import { EXECUTION_RULES, type ExecutionOptions } from '../trading/options.js';

export type Direction = 'long' | 'short';

export interface StrategyOptions
  extends Pick<InstrumentOptions, 'env' | 'ticker' | 'currency' | 'calendar' | 'lotSize'>, ExecutionOptions {
  readonly startDate: DateLike;
  /** Default: the environment's date. */
  readonly endDate?: DateLike;
  /** Default 1000. */
  readonly initialCash?: number;
  /** Whether cash earns interest and debts pay it. Default true. */
  readonly totalReturn?: boolean;
  /** Added to the rate that a debt pays, as a decimal. */
  readonly borrowingSpread?: number;
  /** Default true. */
  readonly includeTradingCosts?: boolean;
  /** The costs of whatever this strategy trades, in place of each instrument's. */
  readonly costs?: CostModel;
  /** Weights are shares of the initial cash rather than of the value. Default false. */
  readonly setWeightFromInitialCash?: boolean;
  /** A short strategy starts from minus the initial cash and takes the other side of every trade. Default 'long'. */
  readonly direction?: Direction;
  /** The share of a dividend that a long loses, as a decimal. */
  readonly withholdingTax?: number;
  /** 'bar' gives `history()` a value at every bar of the strategy's instruments. Default 'daily'. */
  readonly valuationFrequency?: 'daily' | 'bar';
}

const notForStrategies = is.satisfying("left out: a strategy is valued at the end of the desk's day", () => false);

export const STRATEGY_RULES: Rules = {
  ...EXECUTION_RULES,
  startDate: is.required(isDate),
  endDate: isDate,
  initialCash: is.number({ min: 0 }),
  totalReturn: is.boolean,
  borrowingSpread: is.number({ min: 0, below: 1 }),
  includeTradingCosts: is.boolean,
  setWeightFromInitialCash: is.boolean,
  direction: is.oneOf('long', 'short'),
  withholdingTax: is.number({ min: 0, max: 1 }),
  valuationFrequency: is.oneOf('daily', 'bar'),
  session: notForStrategies,
  dataPoint: notForStrategies,
};
