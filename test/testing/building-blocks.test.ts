import { Frame, Strategy } from 'tenorline';
import { demoMarket } from 'tenorline/demo';
import { Stock } from 'tenorline/instruments';
import { driftThresholdFunction, ema, normalizeWeights, stopTrigger } from 'tenorline/signals';
import * as blocks from 'tenorline/strategies';
import { assertNoLookAhead } from 'tenorline/testing';
import { expect, it } from 'vitest';

const market = demoMarket();
// ACME splits in June.
const span = { currency: 'USD', startDate: '2016-04-01', endDate: '2016-07-29' };
const stock = (ticker) => new Stock({ ticker, currency: 'USD' });
const future = () => new blocks.RollingFutureStrategy({ ...span, currency: 'EUR', contractCode: 'FESX' });
const reinvested = (ticker) => new blocks.ReinvestmentStrategy({ ...span, underlyer: stock(ticker) });

const OPTIONS = {
  BasketStrategy: () => ({ constituents: [future(), stock('ACME')], weights: [-0.5, 1] }),
  CoveredCallStrategy: () => ({ underlyer: stock('ACME') }),
  DynamicOptionsStrategy: () => ({
    underlyer: stock('CRUX'),
    legs: [{ optionType: 'PUT', strikeType: 'SPOT' }],
    rollingFrequencies: ['1M'],
    maturity: '2M',
  }),
  FXForwardHedgingStrategy: () => ({ underlyer: future() }),
  IntradaySignalStrategy: () => {
    const returns = stock('ACME').history().returns().slice(span.startDate, span.endDate);
    return {
      signal: new Frame({ times: returns.dates.map((date) => `${date}T22:00Z`), columns: { ACME: returns.values } }),
    };
  },
  PiecewiseStrategy: () => ({
    pieces: [
      { startDate: span.startDate, strategy: reinvested('CRUX') },
      { startDate: '2016-06-01', strategy: future() },
    ],
  }),
  ReinvestmentStrategy: () => ({ underlyer: stock('ACME') }),
  RollingBondStrategy: () => ({ tenor: '5Y' }),
  RollingFutureFXHedgedStrategy: () => ({ contractCode: 'FESX' }),
  RollingFutureStrategy: () => ({ contractCode: 'FESX' }),
  RollingFXForwardStrategy: () => ({ longCurrency: 'EUR', forwardTenor: '1M' }),
  RollingStraddleStrategy: () => ({ underlyer: stock('CRUX'), deltaHedging: true }),
  RollingSwapStrategy: () => ({ tenor: '2Y' }),
  SignalStrategy: () => {
    const index = new blocks.RFPriceIndex({ contractCode: 'FESX', startDate: '2016-01-04', backAdjusted: true });
    const trends = { ACME: stock('ACME').history().returns(), FESX: index.history().diff().dividedBy(3000) };
    return {
      signal: ema(Frame.from(trends), { span: 20 }),
      instrumentMapping: { FESX: future() },
      rebalanceFrequency: '1W-FRI',
      thresholdFunction: driftThresholdFunction(0.02),
      allocationFunction: (signal, { prices, tradedRows }) =>
        stopTrigger(normalizeWeights(tradedRows(signal)), { prices, triggerLevel: 0.02 }),
    };
  },
  StopStrategy: () => ({ instrument: stock('ACME'), triggerType: 'TRAILING_PCT_RANGE', triggerLevel: 0.1 }),
};

const strategies = Object.keys(blocks).filter((name) => blocks[name].prototype instanceof Strategy);

it.each(strategies)('%s does not look ahead', (name) => {
  expect(OPTIONS, 'each building block needs options here').toHaveProperty(name);
  const factory = () => new blocks[name]({ ...span, ...OPTIONS[name]() });
  expect(assertNoLookAhead(factory, { market, cutoffs: 2 })).toHaveLength(2);
});

it.each([
  ['curve', 'USD OIS'],
  ['volatility', 'ACME'],
  ['fx', 'EURUSD'],
  ['rate', 'USD'],
])('a peek at %s data is caught', (kind, name) => {
  const factory = (data) => {
    const last = Object.values(data.dataset(kind, name).columns)[0].at(-1);
    return new blocks.BasketStrategy({ ...span, constituents: [stock('ACME')], weights: [last] });
  };
  expect(() => assertNoLookAhead(factory, { market })).toThrow(/looks ahead/);
});
