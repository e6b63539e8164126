// Long the S&P 500 while its fast average is above its slow one. The prices are real: the index from 2000 to 2020,
// from the vega-datasets package. It is a price index, so there are no dividends, and cash here earns nothing.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { init, is, MarketData, param, Strategy, type Instrument, type Timeline } from 'tenorline';
import { Stock } from 'tenorline/instruments';
import { Sma } from 'tenorline/signals';

export class MovingAverageCross extends Strategy<{ instrument: Instrument; fast?: number; slow?: number }> {
  static override readonly optionRules = { instrument: is.required(is.instrument) };
  @param({ default: 50, min: 2, max: 100, integer: true }) fast!: number;
  @param({ default: 200, min: 20, max: 400, integer: true }) slow!: number;

  protected override initialize(timeline: Timeline): void {
    const { instrument } = this.options;
    const averages = [new Sma({ window: this.fast }), new Sma({ window: this.slow })];
    timeline.onBar(instrument, ({ market, portfolio, orders }) => {
      const [fast, slow] = averages.map((average) => average.update(market.price(instrument)));
      if (fast === undefined || slow === undefined) return;
      const rising = fast > slow;
      const invested = portfolio.expectedUnits(instrument) > 0;
      // The order fills at the next open.
      if (rising !== invested) orders.targetWeight(instrument, rising ? 1 : 0);
    });
  }
}

export function sp500(): MarketData {
  const file = join(createRequire(import.meta.url).resolve('vega-datasets'), '../../data/sp500-2000.csv');
  const rows = readFileSync(file, 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','));
  const [open, high, low, close] = [1, 2, 3, 4].map((column) => rows.map((row) => Number(row[column])));
  return new MarketData().addBars('SPX', { dates: rows.map(([date]) => date), open, high, low, close });
}

export function movingAverageCross(): MovingAverageCross {
  const instrument = new Stock({ ticker: 'SPX', currency: 'USD' });
  return new MovingAverageCross({ currency: 'USD', startDate: '2000-01-03', totalReturn: false, instrument });
}

export function main(print: (line: string) => void = console.log): MovingAverageCross {
  init({ market: sp500() });
  const strategy = movingAverageCross();
  print(`1000 became ${strategy.history().last()!.toFixed(0)} in ${strategy.ledger.tradeCount} trades.`);
  return strategy;
}

if (process.argv[1] && import.meta.url === pathToFileURL(process.argv[1]).href) main();
