import { init, MarketData, Strategy } from 'tenorline';
import { Stock } from 'tenorline/instruments';
import { randomBars, weekdays, WEEKDAYS_IN_TWENTY_YEARS } from '../data.js';
import { ACCOUNT, outcome } from '../moving-average-cross.js';

export const floor = 'sweep';

/** The same rule as in `sma`, on means that all the runs share. */
class SharedCross extends Strategy {
  initialize(timeline) {
    const { stock, fast, slow, meansOver } = this.options;
    const [fastMeans, slowMeans] = [meansOver(fast), meansOver(slow)];
    let seen = 0;
    timeline.onBar(stock, ({ portfolio, orders }) => {
      const bar = seen++;
      if (bar < slow) return;
      const wanted = fastMeans[bar] > slowMeans[bar] ? 1000 : 0;
      if (wanted !== portfolio.units(stock)) orders.targetUnits(stock, wanted);
    });
  }
}

function movingMeans(closes, length) {
  const means = new Float64Array(closes.length);
  for (let bar = 0, sum = 0; bar < closes.length; bar++) {
    sum += bar < length ? closes[bar] : closes[bar] - closes[bar - length];
    means[bar] = sum / length;
  }
  return means;
}

export function prepare(bars = WEEKDAYS_IN_TWENTY_YEARS) {
  const [dates, { open, close }] = [weekdays(bars), randomBars({ seed: 5, bars })];
  return () => {
    const env = init({ market: new MarketData().addBars('X', { dates, open, close }) });
    const stock = new Stock({ ticker: 'X', currency: 'USD', calendar: 'WEEKENDS', costs: { bps: 1 } });
    const means = [];
    const meansOver = (length) => (means[length] ??= movingMeans(close, length));
    const total = { checksum: 0, fills: 0 };
    for (let fast = 5; fast <= 50; fast += 5) {
      for (let slow = 60; slow <= 250; slow += 10) {
        const { checksum, fills } = outcome(
          new SharedCross({ ...ACCOUNT, env: env.scope(), stock, fast, slow, meansOver }),
        );
        total.checksum += checksum;
        total.fills += fills;
      }
    }
    return total;
  };
}
