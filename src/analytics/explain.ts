// Takes the change in a strategy's value apart, from its journal and its marks. Every part has a formula of its own;
// none is found as the rest, so that their sum is a check on the accounts.
import { remember } from '../base/memo.js';
import { lastAtOrBefore } from '../base/search.js';
import { DUST } from '../engine/accounting/book.js';
import type { Instrument } from '../engine/instrument/instrument.js';
import type { Strategy } from '../engine/strategy.js';
import { valuesOf } from '../series/series.js';
import { nameOf, postingsOf, type Posting } from './journal.js';
import { asStrategy, valuationTimes } from './sources.js';

export const SOURCES = ['price', 'fx', 'interest', 'income', 'costs'] as const;
export type PnlSource = (typeof SOURCES)[number];

/** Where a gain arose. */
export interface Origin {
  /** The child strategies that lead to it, outermost first. Empty for the strategy's own holdings. */
  readonly path: readonly string[];
  /** An instrument, a balance such as 'EUR CASH', or a child strategy for the cost and FX of holding that. */
  readonly instrument: string;
  /** The instrument's family, such as a futures root; else its name. */
  readonly group: string;
  readonly currency: string;
}

/** Takes gains of one origin: in the period that ends at `times[period]`, in the explained strategy's currency. */
export type Tally = (source: PnlSource, period: number, amount: number) => void;

interface Trade {
  readonly time: number;
  readonly period: number;
  readonly units: number;
  readonly price: number;
}

/** A holding or a balance at the end of the last period. */
interface Mark {
  readonly currency: string;
  readonly value: number;
  readonly rate: number;
}

const SOURCE_OF_KIND = new Map<string, PnlSource>([
  ['interest', 'interest'],
  ['dividend', 'income'],
  ['coupon', 'income'],
  ['cost', 'costs'],
  ['fee', 'costs'],
  ['tax', 'costs'],
  ['fx', 'fx'],
]);

/** One pass over one strategy's journal. Money of a period is converted at the rate of the period's end. */
class Explanation {
  readonly #tallies = new Map<Instrument | string, Tally>();
  readonly #childTrades = new Map<Strategy, Trade[]>();
  readonly #rates = new Map<string, number>();
  #marks = new Map<Instrument | string, Mark>();
  #period = 0;

  constructor(
    private readonly strategy: Strategy,
    private readonly times: Float64Array,
    private readonly open: (origin: Origin) => Tally,
  ) {}

  run(): void {
    const { times } = this;
    const postings = postingsOf(this.strategy);
    let next = postings.next();
    for (; this.#period < times.length; this.#period++) {
      if (times[this.#period] === times[this.#period - 1]) continue;
      this.#rates.clear();
      for (; !next.done && next.value.time <= times[this.#period]; next = postings.next()) this.#post(next.value);
      this.#revalue();
    }
    for (const [child, trades] of this.#childTrades) this.#lookThrough(child, trades);
  }

  #rateAt(currency: string, period: number): number {
    return this.strategy.env.market.fx(currency, this.strategy.currency, this.times[period]);
  }

  #rate(currency: string): number {
    if (currency === this.strategy.currency) return 1;
    return remember(this.#rates, currency, () => this.#rateAt(currency, this.#period));
  }

  /** `holding` is an instrument, or the currency of a balance. */
  #add(holding: Instrument | string, source: PnlSource, amount: number, period = this.#period): void {
    if (amount === 0) return;
    const tally = remember(this.#tallies, holding, () => {
      if (typeof holding === 'string') {
        return this.open({ path: [], instrument: `${holding} CASH`, group: `${holding} CASH`, currency: holding });
      }
      const [instrument, { currency }] = [nameOf(holding), holding];
      return this.open({
        path: asStrategy(holding) ? [instrument] : [],
        instrument,
        group: holding.group ?? instrument,
        currency,
      });
    });
    tally(source, period, amount);
  }

  #post({ entry, time, instrument }: Posting): void {
    const { kind, units, price, amount, currency } = entry;
    if (kind === 'deposit' || kind === 'transfer') return;
    const money = amount === 0 ? 0 : amount * this.#rate(currency);
    if (!instrument || units === 0 || price === undefined || instrument.settlement === 'margined') {
      // Any other payment, such as margin or a settlement, is a part of the price that has turned into cash.
      return this.#add(instrument ?? currency, SOURCE_OF_KIND.get(kind) ?? 'price', money);
    }
    const paid = -units * price * instrument.multiplier * this.#rate(instrument.currency);
    if (currency !== instrument.currency) this.#add(instrument, 'fx', money - paid);
    const child = asStrategy(instrument);
    if (child) remember(this.#childTrades, child, () => []).push({ time, period: this.#period, units, price });
    else this.#add(instrument, 'price', paid);
  }

  #revalue(): void {
    const { ledger, currency: home } = this.strategy;
    const time = this.times[this.#period];
    const marks = new Map<Instrument | string, Mark>();
    for (const { instrument, value } of ledger.holdings(time)) {
      const { currency } = instrument;
      if (value !== 0) marks.set(instrument, { currency, value, rate: this.#rate(currency) });
    }
    for (const [currency, amount] of [
      ...Object.entries(ledger.cash(time)),
      ...Object.entries(ledger.receivables(time)),
    ]) {
      if (currency === home) continue;
      marks.set(currency, { currency, value: amount + (marks.get(currency)?.value ?? 0), rate: this.#rate(currency) });
    }
    const priced = (holding: Instrument | string): boolean => typeof holding !== 'string' && !asStrategy(holding);
    for (const [holding, { currency, value, rate: before }] of this.#marks) {
      const rate = this.#rate(currency);
      this.#add(holding, 'fx', value * (rate - before));
      if (priced(holding)) this.#add(holding, 'price', ((marks.get(holding)?.value ?? 0) - value) * rate);
    }
    for (const [holding, { value, rate }] of marks) {
      if (!this.#marks.has(holding) && priced(holding)) this.#add(holding, 'price', value * rate);
    }
    this.#marks = marks;
  }

  /** Explains a child over periods that are cut at each trade in it, and scales each by the units held. */
  #lookThrough(child: Strategy, trades: readonly Trade[]): void {
    const history = child.history();
    const valued = valuationTimes(child, history.index);
    const later = this.times.filter((time) => time >= trades[0].time);
    const cuts = Float64Array.from(new Set([...later, ...trades.map(({ time }) => time)])).sort();
    const [scales, periods] = [new Float64Array(cuts.length), new Int32Array(cuts.length)];
    let [units, next, period] = [0, 0, trades[0].period];
    cuts.forEach((cut, i) => {
      while (this.times[period] < cut) period++;
      const rate = this.#rateAt(child.currency, period);
      [scales[i], periods[i]] = [units * rate, period];
      for (; trades[next]?.time === cut; next++) {
        const { units: traded, price } = trades[next];
        units = Math.abs(units + traded) > DUST * Math.abs(traded) ? units + traded : 0;
        // A fill away from the child's own value, as with slippage.
        this.#add(child, 'price', traded * (valuesOf(history)[lastAtOrBefore(valued, cut)] - price) * rate, period);
      }
    });
    const name = nameOf(child);
    const marked = cuts.map((cut) => valued[lastAtOrBefore(valued, cut)]);
    explain(child, marked, (origin) => {
      let tally: Tally | undefined;
      return (source, i, amount) => {
        if (scales[i] === 0) return;
        (tally ??= this.open({ ...origin, path: [name, ...origin.path] }))(source, periods[i], amount * scales[i]);
      };
    });
  }
}

/** Reports each gain in the periods that end at `times`. The first period begins with the opening cash. */
export function explain(strategy: Strategy, times: Float64Array, open: (origin: Origin) => Tally): void {
  new Explanation(strategy, times, open).run();
}
