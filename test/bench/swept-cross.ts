// The `sweep` workload's strategy, as a file that threads can load.
import { MarketData } from 'tenorline';
import { Stock } from 'tenorline/instruments';
import { randomBars, weekdays, WEEKDAYS_IN_TWENTY_YEARS } from './data.js';
import { ACCOUNT, MovingAverageCross } from './moving-average-cross.js';

export const file = new URL(import.meta.url.split('?')[0]);

export const marketOf = (bars = WEEKDAYS_IN_TWENTY_YEARS) =>
  new MarketData().addBars('X', { dates: weekdays(bars), ...randomBars({ seed: 5, bars }) });

/** `count` variants, in tens. */
export const gridOf = (count) => ({
  fast: { min: 5, max: 50, step: 5 },
  slow: { min: 60, max: 59 + Math.ceil(count / 10), step: 1 },
});

export default function cross({ fast, slow }) {
  const stock = new Stock({ ticker: 'X', currency: 'USD', calendar: 'WEEKENDS', costs: { bps: 1 } });
  return new MovingAverageCross({ ...ACCOUNT, stock, fast, slow });
}
