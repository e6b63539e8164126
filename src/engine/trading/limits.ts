import { quote, TenorlineError } from '../../base/errors.js';
import { formatNumber } from '../../base/text-table.js';
import type { Account } from '../accounting/account.js';
import type { Book } from '../accounting/book.js';
import type { Slot } from '../accounting/slot.js';
import type { AccountLimits, MarginRate } from './options.js';
import type { Order } from './order.js';

/** An order at its price, with the units that it would fill. */
export type Proposal = readonly [order: Order, units: number];

/** Rounding may take a balance this far past a limit, as a share of the amounts at hand. */
const SLACK = 1e-13;

/** Tests fills against a strategy's account limits, on the book as the strategy's code sees it. */
export class Limits {
  constructor(
    private readonly limits: AccountLimits,
    private readonly book: Book,
    private readonly sign: number,
  ) {}

  #marginOf(slot: Slot, exposure: number, rate: MarginRate): number {
    if (!slot.margined) return 0;
    const share = typeof rate === 'number' ? rate : rate(slot.instrument);
    if (Number.isFinite(share) && share >= 0) return share * Math.abs(exposure);
    throw new TenorlineError('INVALID_OPTION', `The margin rate of ${slot.instrument.name} is ${quote(share)}.`);
  }

  /** The maintenance margin, if the value is below it. */
  marginCall(): number | undefined {
    const { book, limits } = this;
    if (!limits.margin) return undefined;
    const { initial, maintenance = initial } = limits.margin;
    let required = 0;
    for (const slot of book.held) required += this.#marginOf(slot, book.exposure(slot, slot.units), maintenance);
    return required > 0 && this.sign * book.value < required ? required : undefined;
  }

  /** Why these fills together would break a limit. Fills that leave a broken limit no worse are allowed. */
  breach(proposals: readonly Proposal[], slack = SLACK): string | undefined {
    const { book, sign } = this;
    const { noBorrowing, maxLeverage, margin } = this.limits;
    const paid = new Map<Account, number>();
    const after = new Map(book.held.map((slot) => [slot, { units: slot.units, price: slot.price() }]));
    let costs = 0;
    let turnover = 0;
    const pay = (account: Account, amount: number): unknown => paid.set(account, (paid.get(account) ?? 0) + amount);
    for (const [order, proposed] of proposals) {
      for (const [slot, units, price] of book.legs(order.slot, proposed, order.price)) {
        const payer = book.payer(slot, order.ticket.payIn);
        const cost = slot.cost(units, price, order.ticket.roll);
        const amount = slot.margined ? 0 : sign * units * price * slot.multiplier;
        pay(payer, ((amount + cost) * slot.account.rate) / payer.rate);
        costs += cost * slot.account.rate;
        turnover += Math.abs(units * price * slot.multiplier);
        if (slot.bought) pay(slot.bought, -sign * units);
        else after.set(slot, { units: (after.get(slot)?.units ?? 0) + units, price });
      }
    }
    for (const [{ cash, currency }, amount] of noBorrowing ? paid : []) {
      if (amount > slack * turnover + Math.max(0, sign * cash.value)) {
        return `it needs ${formatNumber(amount)} ${currency}, there is ${formatNumber(sign * cash.value)}, and borrowing is not allowed`;
      }
    }
    if (maxLeverage === undefined && !margin) return undefined;

    let value = sign * book.value - costs;
    const [gross, required] = [
      [0, 0],
      [0, 0],
    ];
    for (const [slot, { units, price }] of after) {
      value += sign * slot.units * (slot.units === 0 ? 0 : price - slot.price()) * slot.multiplier * slot.account.rate;
      [slot.units, units].forEach((held, when) => {
        const exposure = book.exposure(slot, held, price);
        gross[when] += Math.abs(exposure);
        required[when] += this.#marginOf(slot, exposure, margin?.initial ?? 0);
      });
    }
    const exceeds = ([before, now]: number[], limit: number): boolean => now > Math.max(before, limit) * (1 + slack);
    if (maxLeverage !== undefined && exceeds(gross, maxLeverage * value)) {
      return `gross exposure would be ${formatNumber(gross[1])}, above ${maxLeverage} times the value of ${formatNumber(value)}`;
    }
    if (exceeds(required, value)) {
      return `the initial margin would be ${formatNumber(required[1])}, above the value of ${formatNumber(value)}`;
    }
    return undefined;
  }

  /** The largest share of all these fills that breaks no limit. */
  largestShare(proposals: readonly Proposal[]): number {
    let [fits, breaks] = [0, 1];
    for (let step = 0; step < 52; step++) {
      const share = (fits + breaks) / 2;
      if (
        this.breach(
          proposals.map(([order, units]) => [order, share * units]),
          0,
        )
      )
        breaks = share;
      else fits = share;
    }
    return fits < 1e-9 ? 0 : fits;
  }
}
