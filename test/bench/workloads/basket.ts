import { init, MarketData, TimeIndex } from 'tenorline';
import { Stock } from 'tenorline/instruments';
import { BasketStrategy } from 'tenorline/strategies';
import { randomBars, weekdays, WEEKDAYS_IN_TWENTY_YEARS } from '../data.js';
import { ACCOUNT, outcome } from '../moving-average-cross.js';

export const floor = 'basket';

export function prepare(bars = WEEKDAYS_IN_TWENTY_YEARS, n = 500) {
  const dates = weekdays(bars);
  const closes = Array.from({ length: n }, (_, i) => randomBars({ seed: 2, bars, i, n }).close);
  return () => {
    const { market } = init({ market: new MarketData() });
    const index = TimeIndex.of({ dates });
    const constituents = closes.map((close, i) => {
      market.addBars(`X${i}`, { index, close });
      return new Stock({ ticker: `X${i}`, currency: 'USD', calendar: 'WEEKENDS', costs: {} });
    });
    return outcome(new BasketStrategy({ ...ACCOUNT, constituents, rebalanceFrequency: 'SOM', sizing: 'execution' }));
  };
}
