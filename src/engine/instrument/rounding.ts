import { Decimal } from 'decimal.js';

/** Decimals with room for exact sums and products of doubles, whatever the host program set on decimal.js. */
export const Exact = Decimal.clone({ defaults: true, precision: 80 });

/** Fifteen digits drop the noise that makes 0.1 × 30 differ from 3. */
const denoised = (value: number): Decimal => new Exact(value.toPrecision(15));

/** The multiple of `lot` that is next towards zero. */
export function roundToLot(units: number, lot: number): number {
  if (Number.isInteger(lot) && Number.isInteger(units / lot)) return units;
  return denoised(units).toNearest(lot, Exact.ROUND_DOWN).toNumber() + 0;
}

/** The nearest multiple of `tick`. */
export function roundToTick(price: number, tick: number): number {
  return denoised(price).toNearest(tick, Exact.ROUND_HALF_UP).toNumber() + 0;
}
