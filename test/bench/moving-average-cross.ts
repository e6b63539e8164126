import { Strategy } from 'tenorline';

export const ACCOUNT = {
  currency: 'USD',
  startDate: '2000-01-03',
  initialCash: 1_000_000,
  totalReturn: false,
  calendar: 'WEEKENDS',
};

/** Holds 1,000 units while the fast mean is above the slow one. It sees each close only as its bar ends. */
export class MovingAverageCross extends Strategy {
  initialize(timeline) {
    const { stock, fast, slow } = this.options;
    const window = new Float64Array(slow);
    const sums = new Float64Array(2);
    let [seen, oldest, oldestFast] = [0, 0, slow - fast];
    timeline.onBar(stock, ({ market, portfolio, orders }) => {
      const price = market.price(stock);
      sums[0] += price - window[oldestFast];
      sums[1] += price - window[oldest];
      window[oldest] = price;
      if (++oldest === slow) oldest = 0;
      if (++oldestFast === slow) oldestFast = 0;
      if (seen++ < slow) return;
      const wanted = sums[0] / fast > sums[1] / slow ? 1000 : 0;
      if (wanted !== portfolio.units(stock)) orders.targetUnits(stock, wanted);
    });
  }
}

export const outcome = (strategy) => ({ checksum: strategy.history().last(), fills: strategy.ledger.tradeCount });
