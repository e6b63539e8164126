// What users say about an order, and about how a strategy's orders are filled.
import { is, type Rules } from '../../base/options.js';
import type { DurationLike, TimeLike } from '../../time/instants.js';
import { isDuration, isTime } from '../../time/rules.js';
import type { OrderRecord, OrderType } from '../accounting/records.js';
import type { Instrument } from '../instrument/instrument.js';

/** 'decision' sizes a weight on the last known prices; 'execution' on the fill prices. */
export type Sizing = 'decision' | 'execution';

export interface OrderOptions {
  /** Default: what the prices below imply, else 'market'. */
  readonly type?: OrderType;
  readonly limitPrice?: number;
  readonly stopPrice?: number;
  /** A trailing stop's distance from the best price since it was placed, in price. */
  readonly trail?: number;
  /** The same as a share of that price: 0.05 is 5%. */
  readonly trailFraction?: number;
  /** The last time at which it can fill. A date means its end, where the instrument trades. */
  readonly validUntil?: TimeLike;
  /** It meets only prices later than this after the decision. Default: the strategy's `executionDelay`. */
  readonly delay?: DurationLike;
  /** Default: the strategy's. */
  readonly sizing?: Sizing;
  /** Orders with the same name here are one-cancels-other. */
  readonly oco?: string;
  /** A bracket: once filled, a limit order at this price closes the position. */
  readonly takeProfit?: number;
  /** A bracket: once filled, a stop order at this price closes the position. */
  readonly stopLoss?: number;
  /** It fills no more than closes the holding. */
  readonly reduceOnly?: boolean;
  /** Marks its fills as a roll, for cost models and statistics. */
  readonly roll?: boolean;
  /** The currency whose balance pays. Default: the strategy's. */
  readonly payIn?: string;
  /** Your own label, kept in the order's record. */
  readonly tag?: string;
}

export type OrderChanges = Pick<OrderOptions, 'limitPrice' | 'stopPrice' | 'trail' | 'validUntil'> & {
  /** The units still to fill. */
  readonly units?: number;
};

/** What an order meets. At a bar's open, all four prices are the open. */
export interface FillContext {
  readonly order: OrderRecord;
  readonly instrument: Instrument;
  readonly phase: 'open' | 'close';
  readonly open: number;
  readonly high: number;
  readonly low: number;
  readonly close: number;
  /** At the open, the last bar's. */
  readonly volume: number | undefined;
  /** Where the standard rules would fill, slippage included, if they would. */
  readonly standardPrice: number | undefined;
}

/** Gives the fill price, or that and the most units to fill (a size, not signed), or nothing to go on waiting. */
export type FillModel = (context: FillContext) => number | { price: number; maxUnits: number } | undefined;

/** A share of notional, for all margined instruments or for each. */
export type MarginRate = number | ((instrument: Instrument) => number);

/** An order sized by weight is scaled down to fit. Any other that would break a limit is rejected. */
export interface AccountLimits {
  /** No fill may take a cash balance below zero. */
  readonly noBorrowing?: boolean;
  /** The most that gross exposure may be, as a multiple of the value. */
  readonly maxLeverage?: number;
  readonly margin?: {
    /** The value must cover this after a fill. */
    readonly initial: MarginRate;
    /** A daily value below this is a margin call. Default: `initial`. */
    readonly maintenance?: MarginRate;
    /** A margin call closes the margined holdings at their next price. Default false. */
    readonly liquidate?: boolean;
  };
}

export interface ExecutionOptions {
  /** Default 'decision'. */
  readonly sizing?: Sizing;
  /** Default none. */
  readonly executionDelay?: DurationLike;
  /** Moves each fill price against the order, though never past a limit price. */
  readonly slippageBps?: number;
  /** The largest share of a bar's volume that fills; the rest waits. At an open, that of the bar before. */
  readonly volumeCap?: number;
  /** Orders are rounded towards zero to the instrument's `lotSize`, and a split's fractions are paid in cash. */
  readonly roundLots?: boolean;
  readonly fillModel?: FillModel;
  readonly limits?: AccountLimits;
}

const isSizing = is.oneOf('decision', 'execution');
const isMarginRate = is.either(is.number({ min: 0 }), is.function);

export const AMEND_RULES: Rules = {
  limitPrice: is.number(),
  stopPrice: is.number(),
  trail: is.number({ above: 0 }),
  validUntil: isTime,
};

export const ORDER_RULES: Rules = {
  ...AMEND_RULES,
  type: is.oneOf('market', 'close', 'limit', 'stop', 'stopLimit', 'trailingStop'),
  trailFraction: is.number({ above: 0, below: 1 }),
  delay: isDuration,
  sizing: isSizing,
  oco: is.string,
  takeProfit: is.number(),
  stopLoss: is.number(),
  reduceOnly: is.boolean,
  roll: is.boolean,
  payIn: is.currency,
  tag: is.string,
};

export const EXECUTION_RULES: Rules = {
  sizing: isSizing,
  executionDelay: isDuration,
  slippageBps: is.number({ min: 0 }),
  volumeCap: is.number({ above: 0, max: 1 }),
  roundLots: is.boolean,
  fillModel: is.function,
  limits: is.shape({
    noBorrowing: is.boolean,
    maxLeverage: is.number({ above: 0 }),
    margin: is.shape({ initial: is.required(isMarginRate), maintenance: isMarginRate, liquidate: is.boolean }),
  }),
};
