// Long the S&P 500 while its fast average is above its slow one. The prices are real: the index from 2000 to 2020,
// from the vega-datasets package. It is a price index, so there are no dividends, and cash here earns nothing.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { init, is, param, Strategy, type Instrument, type MarketData, type Timeline } from 'tenorline';
import { Stock } from 'tenorline/instruments';
import { loadMarket } from 'tenorline/io';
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
  return loadMarket(file, { ticker: 'SPX' });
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
