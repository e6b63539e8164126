// Sells a one-month straddle each month and hedges its delta daily: on SPY at the VIX, or on the demo's FUND.
// The VIX stands above at-the-money volatility, so it flatters the seller.
// The demo market is synthetic. For real data: --data PATH
import { Stock } from 'tenorline/instruments';
import { RollingStraddleStrategy } from 'tenorline/strategies';
import { initMarket, runIfMain, summarise, type ExampleOptions } from './support/data-option.js';

export function main(options: ExampleOptions = {}): RollingStraddleStrategy {
  initMarket(options);
  const [ticker, volatility] = options.data ? ['SPY', 'VIX'] : ['FUND', 'FUND'];
  const { period = { startDate: '2007-01-03', endDate: '2021-03-31' } } = options;
  const underlyer = new Stock({ ticker, currency: 'USD' });
  const straddle = new RollingStraddleStrategy({
    underlyer,
    volatility,
    targetQuantity: -1,
    deltaHedging: true,
    ...period,
  });
  return summarise(`Short ${ticker} straddle`, straddle, options);
}

runIfMain(import.meta.url, main);
