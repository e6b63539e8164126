import { init, MarketData } from 'tenorline';
import { Stock } from 'tenorline/instruments';
import { randomBars, weekdays, WEEKDAYS_IN_TWENTY_YEARS } from '../data.js';
import { ACCOUNT, MovingAverageCross, outcome } from '../moving-average-cross.js';

export const floor = 'sweep';

export function prepare(bars = WEEKDAYS_IN_TWENTY_YEARS) {
  const [dates, { open, close }] = [weekdays(bars), randomBars({ seed: 5, bars })];
  return () => {
    const env = init({ market: new MarketData().addBars('X', { dates, open, close }) });
    const stock = new Stock({ ticker: 'X', currency: 'USD', calendar: 'WEEKENDS', costs: { bps: 1 } });
    const total = { checksum: 0, fills: 0 };
    for (let fast = 5; fast <= 50; fast += 5) {
      for (let slow = 60; slow <= 250; slow += 10) {
        const { checksum, fills } = outcome(
          new MovingAverageCross({ ...ACCOUNT, env: env.scope(), stock, fast, slow }),
        );
        total.checksum += checksum;
        total.fills += fills;
      }
    }
    return total;
  };
}
