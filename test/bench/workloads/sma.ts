import { init, MarketData } from 'tenorline';
import { Stock } from 'tenorline/instruments';
import { minuteBars } from '../data.js';
import { ACCOUNT, MovingAverageCross, outcome } from '../moving-average-cross.js';

export const floor = 'sma';

export function prepare(bars = 1_000_000) {
  const columns = minuteBars(bars);
  return () => {
    init({ market: new MarketData().addBars('X', columns) });
    const stock = new Stock({ ticker: 'X', currency: 'USD', calendar: 'WEEKENDS', costs: { bps: 1 } });
    return outcome(new MovingAverageCross({ ...ACCOUNT, stock, fast: 10, slow: 50, valuationFrequency: 'bar' }));
  };
}
