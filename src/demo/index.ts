import { checkOptions, is } from '../base/options.js';
import { conventionsOf } from '../market/curves/conventions.js';
import { MarketData } from '../market/market-data.js';
import { TimeIndex } from '../series/time-index.js';
import { DemoCurves } from './curves.js';
import { CURRENCIES, Economy, FX_VOLATILITY, LAST_DATE, type DemoCurrency } from './economy.js';
import { DEMO_FUTURES, futuresOf } from './futures.js';
import { DEMO_STOCKS, stockOf } from './stocks.js';
import { volatilityOf } from './volatility.js';

export interface DemoOptions {
  /** The same seed gives the same market. Default 1. */
  readonly seed?: number;
}

/** Fills a market with tables that are made only when a run asks for them. */
class Demo {
  readonly #index: TimeIndex;

  constructor(
    private readonly market: MarketData,
    private readonly economy: Economy,
  ) {
    this.#index = TimeIndex.ofDays(economy.days);
  }

  #lazily(kind: string, key: string, load: () => void): void {
    this.market.addLazy({ kind, key, load, lastDate: () => LAST_DATE });
  }

  #addVolatility(name: string, volatility: number, skew: number): void {
    this.#lazily('volatility', name, () =>
      this.market.addVolatility(name, {
        index: this.#index,
        columns: volatilityOf(this.economy, name, volatility, skew),
      }),
    );
  }

  #addCurve(name: string, columns: () => Record<string, Float64Array>): void {
    this.#lazily('curve', name, () => this.market.addCurve(name, { index: this.#index, columns: columns() }));
  }

  #addFixings(name: string, values: () => Float64Array): void {
    this.#lazily('fixings', name, () => this.market.addFixings(name, { index: this.#index, values: values() }));
  }

  addAssets(): void {
    const { market, economy } = this;
    for (const [root, { volatility, factor }] of Object.entries(DEMO_FUTURES)) {
      this.#lazily('futures', root, () => market.addFutures(root, futuresOf(economy, market.contractSpec(root))));
      this.#addVolatility(root, volatility, factor?.[0] === 'equities' ? 0.2 : 0);
    }
    for (const [ticker, { volatility }] of Object.entries(DEMO_STOCKS)) {
      this.#lazily('bars', ticker, () => market.addBars(ticker, stockOf(economy, ticker)));
      this.#addVolatility(ticker, volatility, 0.2);
    }
  }

  addRates(currency: DemoCurrency): void {
    const { market, economy } = this;
    const curves = (): DemoCurves => new DemoCurves(economy, currency);
    const { ois, ibor } = conventionsOf(currency);
    this.#lazily('rate', currency, () =>
      market.addRate(currency, { index: this.#index, values: economy.rate(currency) }),
    );
    this.#addFixings(ois!.index, () => economy.rate(currency));
    this.#addCurve(`${currency} OIS`, () => curves().ois());
    this.#addCurve(`${currency} GOVERNMENT`, () => curves().government());
    this.#addCurve(`${currency} DEPOSIT`, () => ({ '3M': curves().deposit('3M'), '6M': curves().deposit('6M') }));
    for (const tenor of ['3M', '6M'] as const) {
      this.#addCurve(`${currency} IBOR ${tenor}`, () => curves().swaps(tenor));
      this.#addFixings(ibor!.index + tenor, () => curves().deposit(tenor));
    }
  }

  addFx(currency: Exclude<DemoCurrency, 'USD'>): void {
    const { market, economy } = this;
    const index = this.#index;
    const [under, over]: DemoCurrency[] = currency === 'JPY' ? ['USD', currency] : [currency, 'USD'];
    const pair = under + over;
    const spot = (): Float64Array =>
      economy.dollarPrice(currency).map((dollars) => (under === 'USD' ? 1 / dollars : dollars));
    const points = () => new DemoCurves(economy, under).forwardPoints(new DemoCurves(economy, over), spot());
    this.#lazily('fx', pair, () => market.addFx(pair, { index, values: spot() }));
    this.#lazily('forwardPoints', pair, () => market.addForwardPoints(pair, { index, columns: points() }));
    this.#addCurve(`${currency} BASIS`, () => new DemoCurves(economy, currency).basis());
    this.#addVolatility(pair, FX_VOLATILITY, 0);
  }
}

/**
 * A synthetic market from 2005 to 2024: futures ES, FESX, TY, FGBL, CL, HO, NG and GC; the invented stocks ACME, BOLT,
 * CRUX, DUNE and FUND; FX, forward points, overnight rates, fixings and curves of USD, EUR, GBP and JPY; and a
 * volatility surface for each future, stock and pair. Its prices are random, with trends built in.
 */
export function demoMarket(options: DemoOptions = {}): MarketData {
  const { seed = 1 } = checkOptions('demoMarket', options, { seed: is.integer({ min: 0 }) });
  const market = new MarketData({ description: `Synthetic demo market (seed ${seed}): random prices, not real ones` });
  const demo = new Demo(market, new Economy(seed));
  demo.addAssets();
  for (const currency of CURRENCIES) {
    demo.addRates(currency);
    if (currency !== 'USD') demo.addFx(currency);
  }
  return market;
}
