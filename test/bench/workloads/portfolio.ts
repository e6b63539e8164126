// Twenty years of a monthly basket of eight rolling futures, three rolling forwards and two rolling swaps,
// with costs and interest, on the demo market. Every run bootstraps its curves afresh.
import { init, MarketData } from 'tenorline';
import { demoMarket } from 'tenorline/demo';
import {
  BasketStrategy,
  RollingFutureStrategy,
  RollingFXForwardStrategy,
  RollingSwapStrategy,
} from 'tenorline/strategies';

export const floor = 'sma';
export const [warmups, runs] = [1, 3];

const shared = { currency: 'USD', startDate: '2005-01-04' };

export function multiAssetBasket(options = {}) {
  const each = { ...shared, ...options };
  const constituents = [
    ...'ES FESX TY FGBL CL HO NG GC'
      .split(' ')
      .map((contractCode) => new RollingFutureStrategy({ ...each, contractCode })),
    ...['EUR', 'GBP', 'JPY'].map(
      (longCurrency) => new RollingFXForwardStrategy({ ...each, longCurrency, forwardTenor: '1M' }),
    ),
    ...['USD', 'EUR'].map((swapCurrency) => new RollingSwapStrategy({ ...each, swapCurrency, tenor: '10Y' })),
  ];
  return new BasketStrategy({ ...each, constituents });
}

export function prepare() {
  const datasets = demoMarket().datasets();
  return () => {
    init({ market: MarketData.fromDatasets(datasets) });
    const basket = multiAssetBasket();
    const fills = [basket, ...basket.options.constituents].reduce((sum, { ledger }) => sum + ledger.tradeCount, 0);
    return { checksum: basket.history().last(), fills };
  };
}
