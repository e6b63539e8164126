import { TenorlineError } from '../../base/errors.js';
import { checkOptions } from '../../base/options.js';
import { toDuration } from '../../time/instants.js';
import type { Account } from '../accounting/account.js';
import type { OrderType } from '../accounting/records.js';
import type { Slot } from '../accounting/slot.js';
import type { Slots } from '../accounting/slots.js';
import { ORDER_RULES, type ExecutionOptions, type OrderOptions } from './options.js';

function impliedType({ limitPrice, stopPrice, trail, trailFraction }: OrderOptions): OrderType {
  if (trail !== undefined || trailFraction !== undefined) return 'trailingStop';
  if (stopPrice !== undefined) return limitPrice === undefined ? 'stop' : 'stopLimit';
  return limitPrice === undefined ? 'market' : 'limit';
}

const PRICES_TAKEN: Record<OrderType, string> = {
  market: 'no price',
  close: 'no price',
  limit: 'a limitPrice alone',
  stop: 'a stopPrice alone',
  stopLimit: 'a stopPrice and a limitPrice',
  trailingStop: 'a trail or a trailFraction alone',
};

/** The checked options of one call, shared by all the orders that it places. */
export class Ticket {
  readonly options: OrderOptions;
  readonly type: OrderType;
  /** It waits for a price of its own. */
  readonly resting: boolean;
  readonly sizedAtFill: boolean;
  readonly roll: boolean;
  readonly delayMs: number;
  readonly payIn: Account | undefined;
  /** It has no expiry, group, bracket or condition to look after. */
  readonly plain: boolean;
  readonly #keys: readonly string[];
  readonly #values: readonly unknown[];

  constructor(options: OrderOptions, defaults: ExecutionOptions, slots: Slots) {
    const { validUntil, oco, takeProfit, stopLoss, reduceOnly, payIn, limitPrice, stopPrice, trail, trailFraction } =
      checkOptions('Order', options, ORDER_RULES);
    const implied = impliedType(options);
    const type = options.type ?? implied;
    const given = [limitPrice, stopPrice, trail, trailFraction].filter((price) => price !== undefined).length;
    if (implied !== (type === 'close' ? 'market' : type) || (type === 'trailingStop' && given > 1)) {
      throw new TenorlineError('INVALID_ORDER', `A ${type} order takes ${PRICES_TAKEN[type]}.`);
    }
    this.options = { ...options };
    this.type = type;
    this.resting = implied !== 'market';
    this.sizedAtFill = (options.sizing ?? defaults.sizing) === 'execution' && !this.resting;
    if (this.resting && options.sizing === 'execution') {
      throw new TenorlineError(
        'INVALID_ORDER',
        `A ${type} order needs its side at once, so it cannot be sized at execution.`,
      );
    }
    this.roll = options.roll ?? false;
    this.delayMs = toDuration(options.delay ?? defaults.executionDelay ?? 0);
    this.payIn = payIn === undefined ? undefined : slots.account(payIn);
    this.plain = !this.resting && !reduceOnly && (validUntil ?? oco ?? takeProfit ?? stopLoss) === undefined;
    this.#keys = Object.keys(options);
    this.#values = Object.values(options);
  }

  /** Whether it was made from options like these, which then need no second check. */
  matches(options: OrderOptions): boolean {
    const keys = this.#keys;
    let count = 0;
    for (const key in options) {
      if (key !== keys[count] || options[key as keyof OrderOptions] !== this.#values[count]) return false;
      count++;
    }
    return count > 0 && count === keys.length;
  }
}

/** The parts of an order that change as it works or is amended. NaN is a price that it does not have. */
export interface Terms {
  limit: number;
  stop: number;
  trail: number;
  /** The best price that a trailing stop has seen. */
  best: number;
  /** A stop-limit whose stop has been touched. */
  triggered: boolean;
  /** Epoch milliseconds. */
  validUntil: number;
  /** New units per old one since it was placed, by which a bracket's prices are divided. */
  splitRatio: number;
  /** The name that it shares with the orders that its fill cancels. */
  readonly group: string | undefined;
}

/** Flags that say what an order's `amount` is. With neither of the last two, it is units. */
export const TARGET = 1;
export const WEIGHT = 2;
/** Money in the instrument's currency. */
export const VALUE = 4;

/** An order while it is open. Signs are those of the journal. */
export class Order {
  /** Still to fill. NaN until an order that is sized at its fill has met a price. */
  units = NaN;
  amount = NaN;
  /** The price that it is about to fill at. */
  price = NaN;
  /** The bar that it meets next, and whether at the open. */
  row = 0;
  atOpen = false;
  /** Whether it has been working since that bar opened, and so can meet its high and low. */
  sawOpen = false;
  open = true;
  terms: Terms | undefined = undefined;

  constructor(
    readonly id: number,
    readonly logRow: number,
    readonly slot: Slot,
    readonly ticket: Ticket,
    readonly measure: number,
  ) {}
}
