// How many of a basket of options meet a target.
import type { EuropeanOption } from 'tenorline/instruments';

export const TARGET_TYPES = [
  'Fixed',
  'Delta',
  'Gamma',
  'Vega',
  'Theta',
  'PV',
  'StrikeNotional',
  'SpotNotional',
  'PVAsProportionOfNAV',
  'StrikeNotionalAsProportionOfNAV',
  'SpotNotionalAsProportionOfNAV',
] as const;

/**
 * What `targetQuantity` counts. 'Delta' and 'Gamma' are in units of the underlyer. 'Vega' (per 1.00 of volatility),
 * 'Theta' (per year), 'PV' and the notionals are in the options' currency. A basket's notional is its largest leg's.
 */
export type OptionTargetType = (typeof TARGET_TYPES)[number];

/**
 * The size of one basket by a target's measure, never negative. Each option is measured on its trade date,
 * and restated for any split since.
 */
export function basketSize(type: OptionTargetType, legs: readonly (readonly [EuropeanOption, number])[]): number {
  const measure = type.replace('AsProportionOfNAV', '');
  if (measure === 'Fixed') return 1;
  const sizes = legs.map(([option, quantity]) => {
    const { price, delta, gamma, vega, theta, underlyingPrice } = option.metricsAt(option.tradeDate);
    const split = option.sharesPerUnit();
    if (measure === 'Delta' || measure === 'Gamma') return quantity * (measure === 'Delta' ? delta : gamma * split);
    const money = { Vega: vega, Theta: theta, PV: price, StrikeNotional: option.strike, SpotNotional: underlyingPrice };
    return (quantity * option.multiplier * money[measure as keyof typeof money]) / split;
  });
  if (measure.endsWith('Notional')) return Math.max(...sizes.map(Math.abs));
  const total = Math.abs(sizes.reduce((sum, size) => sum + size, 0));
  // Legs that cancel leave rounding error, which is no size to divide by.
  return total > 1e-9 * Math.max(...sizes.map(Math.abs)) ? total : 0;
}
