import { init, MarketData } from 'tenorline';
import { Stock } from 'tenorline/instruments';
import { randomBars, weekdayStamp } from '../data.js';
import { ACCOUNT, MovingAverageCross, outcome } from '../moving-average-cross.js';

export const floor = 'sma';

export function prepare(bars = 1_000_000) {
  const { open, close } = randomBars({ seed: 1, bars, scale: 2 ** 23, drift: 0 });
  const times = new Float64Array(bars).map((_, t) => weekdayStamp(Math.floor(t / 390)) + (871 + (t % 390)) * 60_000);
  return () => {
    init({ market: new MarketData().addBars('X', { times, open, close }) });
    const stock = new Stock({ ticker: 'X', currency: 'USD', calendar: 'WEEKENDS', costs: { bps: 1 } });
    return outcome(new MovingAverageCross({ ...ACCOUNT, stock, fast: 10, slow: 50, valuationFrequency: 'bar' }));
  };
}
