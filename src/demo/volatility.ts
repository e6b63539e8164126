import type { Economy } from './economy.js';

/** Options cost this much more volatility than their underlyers go on to show. */
const RISK_PREMIUM = 1.08;
/** How much of the short end's wandering reaches each expiry. */
const EXPIRIES = { '1M': 1, '1Y': 0.4 };

/** A surface around `volatility`. `skew` is what a strike one yearly deviation lower adds, as a share of it. */
export function volatilityOf(
  economy: Economy,
  name: string,
  volatility: number,
  skew: number,
): Record<string, Float64Array> {
  const random = economy.random(`${name} volatility`);
  let away = 0;
  const level = Float64Array.from(economy.days, () => (away = 0.98 * away + 0.025 * random.normal()));
  const width = Math.round(100 * volatility);
  const columns = Object.entries(EXPIRIES).flatMap(([expiry, reach]) =>
    [-1, 0, 1].map((side) => {
      const base = RISK_PREMIUM * volatility * (1 - skew * side + 0.05 * side * side);
      return [`${expiry} ${100 + side * width}%`, level.map((log) => base * Math.exp(reach * log))] as const;
    }),
  );
  return Object.fromEntries(columns);
}
