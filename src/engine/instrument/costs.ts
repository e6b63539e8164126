import { quote, TenorlineError } from '../../base/errors.js';
import { is } from '../../base/options.js';
import type { BarField } from '../../market/inputs.js';
import type { Series } from '../../series/series.js';
import { clock } from '../../time/clock.js';
import { isoInstant } from '../../time/instants.js';

/** What a cost model may ask of the instrument. Its history stops at the fill. */
export interface CostedInstrument {
  readonly name: string;
  readonly currency: string;
  readonly multiplier: number;
  readonly tickSize: number | undefined;
  history(field?: BarField): Series;
  unitNotional(price: number): number;
}

export interface CostedTrade {
  readonly instrument: CostedInstrument;
  /** Positive buys. */
  readonly units: number;
  readonly price: number;
  /** The size of the trade in the instrument's currency, never negative. */
  readonly notional: number;
  /** Whether the trade moves a holding from one contract to the next. */
  readonly roll: boolean;
  /** Epoch milliseconds. */
  readonly time: number;
}

/** The parts add up. Money is in the instrument's currency. */
export interface CostSpec {
  /** Basis points of the notional. */
  readonly bps?: number;
  readonly perUnit?: number;
  /** The whole bid-ask spread in ticks. A trade pays half. */
  readonly spreadTicks?: number;
  /** Square-root impact: each unit pays this × volatility × √(units / mean volume), both per bar over 20 bars. */
  readonly impact?: number;
  /** The least that a fill costs. */
  readonly minimum?: number;
  /** Scales the cost of a roll. Default 1. */
  readonly rollFactor?: number;
}

/** A spec, or a function that gives a trade's cost in the instrument's currency, zero or more. */
export type CostModel = CostSpec | ((trade: CostedTrade) => number);

const AMOUNT = is.number({ min: 0 });
export const isCostModel = is.either(
  is.function,
  is.shape({ bps: AMOUNT, perUnit: AMOUNT, spreadTicks: AMOUNT, impact: AMOUNT, minimum: AMOUNT, rollFactor: AMOUNT }),
);

const IMPACT_BARS = 20;

function impactPerUnit(instrument: CostedInstrument, units: number): number {
  // Price changes, not returns: a future's price can be zero or less.
  const volatility = instrument
    .history()
    .tail(IMPACT_BARS + 1)
    .diff()
    .std();
  const volume = instrument.history('volume').tail(IMPACT_BARS).mean();
  if (volatility >= 0 && volume > 0) return volatility * instrument.multiplier * Math.sqrt(Math.abs(units) / volume);
  throw new TenorlineError(
    'MISSING_DATA',
    `The impact cost of ${instrument.name} at ${isoInstant(clock.now)} needs three earlier prices and some volume. ` +
      'Start later, or leave "impact" out.',
  );
}

/** A cost model bound to one instrument. */
export class Tariff {
  readonly #instrument: CostedInstrument;
  readonly #model: CostModel;
  /** Of the notional. */
  readonly rate: number = NaN;
  readonly perUnit: number = NaN;
  /** The cost is `rate` and `perUnit`, and nothing else. */
  readonly linear: boolean = false;

  constructor(instrument: CostedInstrument, model: CostModel) {
    this.#instrument = instrument;
    this.#model = model;
    if (typeof model === 'function') return;
    const { bps = 0, perUnit = 0, spreadTicks = 0, impact, minimum, rollFactor = 1 } = model;
    const { name, tickSize, multiplier } = instrument;
    if (spreadTicks > 0 && tickSize === undefined) {
      throw new TenorlineError('INVALID_OPTION', `The cost "spreadTicks" needs a "tickSize" on ${name}.`);
    }
    this.rate = bps / 10_000;
    this.perUnit = perUnit + (spreadTicks / 2) * (tickSize ?? 0) * multiplier;
    this.linear = !impact && !minimum && rollFactor === 1;
  }

  /** `unitNotional` is never negative. The clock stands at the fill. */
  cost(units: number, price: number, unitNotional: number, roll: boolean): number {
    const linear = Math.abs(units) * (unitNotional * this.rate + this.perUnit);
    return this.linear ? linear : this.#general(units, price, unitNotional, roll, linear);
  }

  #general(units: number, price: number, unitNotional: number, roll: boolean, linear: number): number {
    const instrument = this.#instrument;
    const model = this.#model;
    if (units === 0) return 0;
    if (typeof model !== 'function') {
      const { impact = 0, minimum = 0, rollFactor = 1 } = model;
      const moved = impact > 0 ? impact * Math.abs(units) * impactPerUnit(instrument, units) : 0;
      return Math.max(minimum, (linear + moved) * (roll ? rollFactor : 1));
    }
    const cost = model({ instrument, units, price, notional: Math.abs(units) * unitNotional, roll, time: clock.now });
    if (Number.isFinite(cost) && cost >= 0) return cost;
    throw new TenorlineError(
      'INVALID_OPTION',
      `The cost model of ${instrument.name} gave ${quote(cost)} for ${units} units at ${price}. ` +
        'It must give a finite amount, zero or more.',
    );
  }
}
