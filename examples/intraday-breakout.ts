// Buys a break above the first half hour's range, with a target and a stop, and is flat by the close.
// The minute bars are synthetic: the prices are random.
import { pathToFileURL } from 'node:url';
import { init, MarketData, Session, Strategy, toDay, type Instrument, type Timeline } from 'tenorline';
import { Stock } from 'tenorline/instruments';
import { Random } from 'tenorline/math';

const MINUTE = 60_000;

export class OpeningRangeBreakout extends Strategy<{ stock: Instrument; shares: number }> {
  protected override initialize(timeline: Timeline): void {
    const { stock, shares } = this.options;
    const { session } = stock;
    timeline.every(
      '1BD',
      ({ market, orders }) => {
        const high = market.history(stock, 'high').tail(30).max();
        const low = market.history(stock, 'low').tail(30).min();
        orders.trade(stock, shares, { stopPrice: high, takeProfit: high + (high - low), stopLoss: low });
      },
      { session, time: 'open', after: '30 minutes' },
    );
    timeline.every(
      '1BD',
      ({ orders }) => {
        orders.cancelAll(stock);
        orders.targetUnits(stock, 0);
      },
      { session, time: 'close', before: '5 minutes' },
    );
  }
}

export function minuteBars(): MarketData {
  const [random, nyse] = [new Random(1), Session.of('NYSE')];
  const [times, open, high, low, close]: number[][] = [[], [], [], [], []];
  for (const day of nyse.calendar.businessDays('2024-03-01', '2024-03-28').map(toDay)) {
    for (let end = nyse.openOn(day) + MINUTE; end <= nyse.closeOn(day); end += MINUTE) {
      const first = close.at(-1) ?? 100;
      const last = first + 0.05 * random.normal();
      times.push(end);
      open.push(first);
      close.push(last);
      high.push(Math.max(first, last) + 0.02 * random.uniform());
      low.push(Math.min(first, last) - 0.02 * random.uniform());
    }
  }
  return new MarketData().addBars('ACME', { times, open, high, low, close });
}

export function breakout(): OpeningRangeBreakout {
  const stock = new Stock({ ticker: 'ACME', currency: 'USD', costs: { perUnit: 0.005 } });
  const account = { currency: 'USD', startDate: '2024-03-01', initialCash: 20_000, totalReturn: false };
  return new OpeningRangeBreakout({ ...account, stock, shares: 100 });
}

export function main(print: (line: string) => void = console.log): OpeningRangeBreakout {
  init({ market: minuteBars() });
  const strategy = breakout();
  print('Synthetic market. The fills:');
  for (const { time, units, price } of strategy.ledger.trades()) print(`${time} ${units} at ${price.toFixed(2)}`);
  return strategy;
}

if (process.argv[1] && import.meta.url === pathToFileURL(process.argv[1]).href) main();
