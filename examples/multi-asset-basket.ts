// One euro basket that holds a future, a forward, a swap, a bond, an option strategy and a stock, in one ledger.
// The demo market is synthetic. For real data: --data PATH
import { Bond, Future, FXForward, InterestRateSwap, Stock } from 'tenorline/instruments';
import { BasketStrategy, CoveredCallStrategy } from 'tenorline/strategies';
import { initMarket, runIfMain, summarise, type ExampleOptions } from './support/data-option.js';

const startDate = '2010-01-04';
const endDate = '2010-12-10';

export function main(options: ExampleOptions = {}): BasketStrategy {
  initMarket(options);
  const [stock, fund, volatility] = options.data ? ['IBM', 'SPY', 'VIX'] : ['ACME', 'FUND', 'FUND'];
  const holdings = [
    [new Future({ contractCode: 'CL', contract: '2011-01' }), 0.1],
    [new FXForward({ under: 'USD', over: 'EUR', tradeDate: startDate, maturity: '1Y' }), -0.8],
    [new InterestRateSwap({ currency: 'USD', tradeDate: startDate, tenor: '5Y' }), 0.5],
    [new Bond({ currency: 'USD', issueDate: startDate, tradeDate: startDate, maturity: '10Y' }), 0.4],
    [
      new CoveredCallStrategy({
        underlyer: new Stock({ ticker: fund, currency: 'USD' }),
        volatility,
        startDate,
        endDate,
      }),
      0.2,
    ],
    [new Stock({ ticker: stock, currency: 'USD' }), 0.2],
  ] as const;
  const basket = new BasketStrategy({
    currency: 'EUR',
    startDate,
    endDate,
    initialCash: 1_000_000,
    constituents: holdings.map(([instrument]) => instrument),
    weights: holdings.map(([, weight]) => weight),
  });
  const { print = console.log } = options;
  print(basket.portfolioTable().toString());
  print(`The ledger ${basket.ledger.reconcile().ok ? 'reconciles' : 'does not reconcile'}.`);
  return summarise('EUR basket', basket, options);
}

runIfMain(import.meta.url, main);
