// The `sweep` workload's strategy, as a file that threads can load.
import { MarketData } from 'tenorline';
import { Stock } from 'tenorline/instruments';
import { BasketStrategy } from 'tenorline/strategies';
import { randomBars, weekdays, WEEKDAYS_IN_TWENTY_YEARS } from './data.js';
import { ACCOUNT, MovingAverageCross } from './moving-average-cross.js';

export const file = new URL(import.meta.url.split('?')[0]);

export function marketOf(n = 1, bars = WEEKDAYS_IN_TWENTY_YEARS) {
  const [market, dates] = [new MarketData(), weekdays(bars)];
  for (let i = 0; i < n; i++) market.addBars(`X${i}`, { dates, ...randomBars({ seed: 5, bars, i, n }) });
  return market;
}

/** `count` variants, in tens. */
export const gridOf = (count) => ({
  fast: { min: 5, max: 50, step: 5 },
  slow: { min: 60, max: 59 + Math.ceil(count / 10), step: 1 },
});

/** On several stocks, a basket of one for each. */
export default function cross({ env, fast, slow }) {
  const constituents = env.market.names('bars').map((ticker) => {
    const stock = new Stock({ ticker, currency: 'USD', calendar: 'WEEKENDS', costs: { bps: 1 } });
    return new MovingAverageCross({ ...ACCOUNT, stock, fast, slow });
  });
  return constituents.length === 1 ? constituents[0] : new BasketStrategy({ ...ACCOUNT, constituents });
}
