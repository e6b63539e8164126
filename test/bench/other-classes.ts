// Runs many classes through the engine, so that a workload after them meets code that has seen them all.
import { init, Strategy } from 'tenorline';
import { demoMarket } from 'tenorline/demo';
import { Stock } from 'tenorline/instruments';
import { BasketStrategy, CoveredCallStrategy, ReinvestmentStrategy } from 'tenorline/strategies';
import { multiAssetBasket } from './workloads/portfolio.js';

const DECISIONS = [
  ({ market, orders }, stock) => orders.targetUnits(stock, Math.round(market.price(stock)) % 3),
  ({ market, orders }, stock) => orders.targetUnits(stock, 1, { limitPrice: market.price(stock) - 0.1 }),
  ({ portfolio, orders }, stock) => portfolio.units(stock) === 0 && orders.targetWeight(stock, 1, { type: 'close' }),
  ({ orders }, stock) => orders.targetWeights({ [stock.name]: 0.5 }),
  ({ market, orders }, stock) => orders.targetWeight(stock, market.history(stock).change(5) > 0 ? 1 : -1),
];

export function runOtherClasses() {
  init({ market: demoMarket() });
  const options = { currency: 'USD', startDate: '2020-01-02' };
  const stocks = ['ACME', 'BOLT', 'CRUX', 'DUNE', 'FUND'].map(
    (ticker) => new (class extends Stock {})({ ticker, currency: 'USD' }),
  );
  const own = DECISIONS.map((decide, i) => {
    class Own extends Strategy {
      initialize(timeline) {
        timeline.onBar(stocks[i], (decision) => decide(decision, stocks[i]));
      }
    }
    return new Own({ ...options, ticker: `own ${i}` });
  });
  const blocks = [ReinvestmentStrategy, CoveredCallStrategy].map(
    (Block) => new Block({ ...options, underlyer: stocks[4] }),
  );
  new BasketStrategy({ ...options, constituents: [...own, ...blocks, multiAssetBasket(options)] }).build();
}
