import { remember } from '../base/memo.js';
import { checkArgument, checkOptions, is } from '../base/options.js';
import type { Instrument } from '../engine/instrument/instrument.js';
import type { Strategy } from '../engine/strategy.js';
import { lendFrame, type Frame } from '../series/frame.js';
import { valuesOf } from '../series/series.js';
import { withClockAt } from '../time/clock.js';
import { ratio } from './sample.js';
import { asStrategy, isStrategy, openingValue, refuse, valuationTimes } from './sources.js';

export interface ExposureOptions {
  /** 'side' gives the columns long, short, net and gross. The others give the net of each name. Default 'side'. */
  readonly by?: 'side' | 'instrument' | 'group' | 'currency';
  /** 'weight' is a share of the size of the strategy's value, missing where that is zero. Default 'weight'. */
  readonly unit?: 'weight' | 'money';
  /** Weights are of an account that starts with this much money and takes each gain and loss. */
  readonly capital?: number;
}

const RULES = {
  by: is.oneOf('side', 'instrument', 'group', 'currency'),
  unit: is.oneOf('weight', 'money'),
  capital: is.number({ above: 0 }),
};

type Notionals = Map<string, { readonly instrument: Instrument; amount: number }>;

/** Adds what a strategy holds in the end, at the clock, to `found`. */
function collect({ ledger, currency, env }: Strategy, scale: number, found: Notionals): Notionals {
  for (const { instrument, units, price } of ledger.holdings()) {
    const size = scale * units * env.market.fx(instrument.currency, currency);
    const child = asStrategy(instrument);
    if (child) collect(child, size, found);
    else
      remember(found, instrument.name, () => ({ instrument, amount: 0 })).amount +=
        size * instrument.unitNotional(price);
  }
  return found;
}

/** The size of a strategy's value on each day, or of an account of `capital` that runs it. */
export function dailyBase(strategy: Strategy, capital?: number): Float64Array {
  const added = capital === undefined ? 0 : capital - openingValue(strategy);
  return valuesOf(strategy.dailyHistory()).map((value) => Math.abs(value + added));
}

/** Without cash or capital, or once it has crossed zero, the value is no measure of a strategy's size. */
export function hasSize(strategy: Strategy, capital?: number): boolean {
  const opening = openingValue(strategy);
  const start = capital ?? opening;
  return valuesOf(strategy.dailyHistory()).every((value) => (value - opening + start) * start > 0);
}

/** The signed notional held at each day's end, through child strategies. Longs and shorts of one instrument offset. */
export function exposure(strategy: Strategy, options: ExposureOptions = {}): Frame {
  checkArgument('exposure', 'strategy', strategy, isStrategy);
  const { by = 'side', unit = 'weight', capital } = checkOptions('exposure', options, RULES);
  if (unit === 'weight' && capital === undefined && strategy.initialCash === 0) {
    refuse('exposure', `${strategy.name} starts with no cash, so it has no weights. Pass "capital", or unit: "money".`);
  }
  const { index } = strategy.dailyHistory();
  const columns = new Map<string, Float64Array>();
  const column = (name: string): Float64Array => remember(columns, name, () => new Float64Array(index.length));
  if (by === 'side') ['long', 'short', 'net', 'gross'].forEach(column);
  valuationTimes(strategy, index).forEach((time, row) => {
    for (const { instrument, amount } of withClockAt(time, () => collect(strategy, 1, new Map())).values()) {
      const { name, group = name, currency } = instrument;
      column({ side: 'net', instrument: name, group, currency }[by])[row] += amount;
      if (by !== 'side') continue;
      column(amount > 0 ? 'long' : 'short')[row] += amount;
      column('gross')[row] += Math.abs(amount);
    }
  });
  const base = dailyBase(strategy, capital);
  const scaled = (amounts: Float64Array): Float64Array =>
    unit === 'money' ? amounts : amounts.map((amount, row) => ratio(amount, base[row]));
  return lendFrame(
    index,
    [...columns].map(([name, amounts]) => [name, scaled(amounts)]),
  );
}
