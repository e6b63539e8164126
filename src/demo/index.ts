import { checkOptions, is } from '../base/options.js';
import { MarketData } from '../market/market-data.js';
import { TimeIndex } from '../series/time-index.js';
import { CURRENCIES, Economy, LAST_DATE } from './economy.js';
import { DEMO_FUTURES, futuresOf } from './futures.js';
import { DEMO_STOCKS, stockOf } from './stocks.js';

export interface DemoOptions {
  /** The same seed gives the same market. Default 1. */
  readonly seed?: number;
}

/**
 * A synthetic market from 2005 to 2024: futures ES, FESX, TY, FGBL, CL, HO, NG and GC; the invented stocks ACME, BOLT,
 * CRUX, DUNE and FUND; and FX and overnight rates of USD, EUR, GBP and JPY. Its prices are random, with trends built in.
 */
export function demoMarket(options: DemoOptions = {}): MarketData {
  const { seed = 1 } = checkOptions('demoMarket', options, { seed: is.integer({ min: 0 }) });
  const market = new MarketData({ description: `Synthetic demo market (seed ${seed}): random prices, not real ones` });
  const economy = new Economy(seed);
  const index = TimeIndex.ofDays(economy.days);
  const addLazy = (kind: string, key: string, load: () => void): unknown =>
    market.addLazy({ kind, key, load, lastDate: () => LAST_DATE });
  for (const root of Object.keys(DEMO_FUTURES)) {
    addLazy('futures', root, () => market.addFutures(root, futuresOf(economy, market.contractSpec(root))));
  }
  for (const ticker of Object.keys(DEMO_STOCKS))
    addLazy('bars', ticker, () => market.addBars(ticker, stockOf(economy, ticker)));
  for (const currency of CURRENCIES) {
    addLazy('rate', currency, () => market.addRate(currency, { index, values: economy.rate(currency) }));
    if (currency === 'USD') continue;
    const pair = currency === 'JPY' ? 'USDJPY' : `${currency}USD`;
    const quote = (dollars: number): number => (currency === 'JPY' ? 1 / dollars : dollars);
    addLazy('fx', pair, () => market.addFx(pair, { index, values: economy.dollarPrice(currency).map(quote) }));
  }
  return market;
}
