import { Frame, is, Series, type InstrumentLike, type Rules, type StrategyOptions } from 'tenorline';
import type { AllocationFunction, ThresholdFunction } from 'tenorline/signals';
import { REBALANCE_RULES, rebalanceFault, type RebalanceOptions } from '../rebalancing.js';

export interface SignalOptions extends StrategyOptions, RebalanceOptions {
  /** By date or by instant, a column for each instrument; or the name that `env.register` gave it. */
  readonly signal: Frame | Series | string;
  /** The instrument of each column. Default: the one registered under the column's name. */
  readonly instrumentMapping?: Readonly<Record<string, InstrumentLike>>;
  /** Turns the signal into weights. Default: it is the weights. A missing weight means no position. */
  readonly allocationFunction?: AllocationFunction;
  /** Says, for each instrument at each rebalance, whether to trade it. */
  readonly thresholdFunction?: ThresholdFunction;
  /** Multiplies the weights. Default 1. */
  readonly leverage?: number;
  /** 'units' takes the allocation as numbers of shares or contracts. Default 'weight'. */
  readonly unitType?: 'weight' | 'units';
  /** The balance that pays for funded instruments. Default: the strategy's currency. */
  readonly paymentCurrency?: string;
  /** Rebalances once for each row, as soon as it may be traded. Default false. */
  readonly useSignalForRebalanceDates?: boolean;
  /**
   * Trades a row on its own day: an instant's at the next price after it, and a date's at that date's close,
   * so a dated row must then use nothing of its own date. Default false: at the next day's close.
   */
  readonly t0Execution?: boolean;
}

export const SIGNAL_RULES: Rules = {
  ...REBALANCE_RULES,
  signal: is.required(is.either(is.instanceOf(Frame), is.instanceOf(Series), is.string)),
  instrumentMapping: is.recordOf(is.instrument),
  allocationFunction: is.function,
  thresholdFunction: is.function,
  leverage: is.number({ min: 0 }),
  unitType: is.oneOf('weight', 'units'),
  paymentCurrency: is.currency,
  useSignalForRebalanceDates: is.boolean,
  t0Execution: is.boolean,
};

export function signalFault(options: SignalOptions): string | undefined {
  const { useSignalForRebalanceDates, rebalanceFrequency, rebalanceDates } = options;
  if (!useSignalForRebalanceDates || !(rebalanceFrequency ?? rebalanceDates)) return rebalanceFault(options);
  return 'with "useSignalForRebalanceDates" there is no "rebalanceFrequency" or "rebalanceDates".';
}
