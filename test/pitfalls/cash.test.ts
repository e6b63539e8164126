import { BasketStrategy } from 'tenorline/strategies';
import { testEnvironment } from 'tenorline/testing';
import 'tenorline/testing/vitest';
import { describe, expect, it } from 'vitest';
import { buyInEuros, EURO_MARKET } from './scenarios.js';
import { flat, futures, march, scripted, stock } from './support.js';

it('M1: foreign profit is converted', () => {
  testEnvironment(EURO_MARKET);
  const strategy = buyInEuros();
  expect(strategy.history()).toMatchSeries([1100, 1320]);
  expect(strategy).toHaveCash({});
  expect(strategy.portfolioTable().rows.find(({ name }) => name === 'SAP').value).toBeCloseTo(1320, 9);
});

it.each([
  [4000, 10_000],
  [4010, 10_120],
])('M2: a foreign future at %i exposes only its profit', (price, value) => {
  const env = testEnvironment({ bars: { 'X 2024-03': [4000, price] }, fx: { EURUSD: [1.1, 1.2] } });
  const [future] = futures(env, { currency: 'EUR', multiplier: 10 });
  const strategy = scripted({ [march(4)]: ({ orders }) => orders.trade(future, 1) }, { initialCash: 10_000 });
  expect(strategy.history()).toMatchSeries([10_000, value]);
});

describe('M3: a missing rate is an error', () => {
  function holdingYen(fx) {
    const env = testEnvironment({ bars: { 'X 2024-03': [0, 15_000] }, fx });
    const [future] = futures(env, { currency: 'JPY' });
    return scripted({ [march(4)]: ({ orders }) => orders.trade(future, 1) }, { initialCash: 0 });
  }

  it('converts yen at the inverse of USDJPY', () => {
    expect(holdingYen({ USDJPY: 150 })).toHaveCash({ JPY: 15_000 });
    expect(holdingYen({ USDJPY: 150 }).history().last()).toBeCloseTo(100, 9);
  });

  it('names the pair and the date', () => {
    expect(() => holdingYen({}).build()).toThrow(/JPY.*USD.*2024-03-0[45]/);
  });
});

it.each([
  [36_000, 0.05, 15],
  [-36_000, 0.06, -18],
  [36_000, -0.005, -1.5],
])("M4: %i at Friday's rate of %f brings %f by Monday", (cash, rate, interest) => {
  testEnvironment({ startDate: march(8), bars: { A: [1, 1] }, rates: { USD: [rate, 0.5] } });
  const a = stock('A');
  const spend = ({ orders }) => orders.trade(a, 36_000 - cash);
  const strategy = scripted({ [march(8)]: spend }, { startDate: march(8), initialCash: 36_000 });
  expect(strategy).toHaveCash({ USD: cash + interest });
});

it.each([[{ A: 0, B: 1 }], [{ B: 1, A: 0 }]])('M5: a rebalance to %j does not depend on list order', (weights) => {
  testEnvironment({ bars: { A: [10, 10], B: [20, 20] } });
  ['A', 'B'].forEach((ticker) => stock(ticker));
  const together = ({ orders }) => orders.targetWeights(weights);
  const oneByOne = ({ orders }) =>
    Object.entries(weights).forEach(([name, weight]) => orders.targetWeight(name, weight));
  for (const rebalance of [together, oneByOne]) {
    const decisions = { [march(4)]: ({ orders }) => orders.trade('A', 100), [march(5)]: rebalance };
    const strategy = scripted(decisions, { limits: { noBorrowing: true } });
    expect(strategy).toHavePositions({ B: 50 });
    expect(strategy).toHaveCash({});
  }
});

it.each([
  [true, { A: 60, B: 40 }, 10, 0],
  [false, { A: 60.06, B: 40.04 }, 10.01, -10.01],
])('M6: fully invested with fees, and noBorrowing %s', (noBorrowing, positions, fee, cash) => {
  testEnvironment({ bars: { A: [100, 100], B: [100, 100] } });
  const strategy = new BasketStrategy({
    currency: 'USD',
    startDate: march(4),
    initialCash: 10_010,
    constituents: [stock('A'), stock('B')],
    weights: [0.6, 0.4],
    costs: { bps: 10 },
    limits: { noBorrowing },
  });
  expect(strategy).toHavePositions(positions);
  expect(strategy).toHaveCash({ USD: cash });
  expect(strategy.ledger.totals().cost).toBeCloseTo(-fee, 9);
});

it.each(['long', 'short'])('M7: costs subtract from a %s strategy', (direction) => {
  testEnvironment({ bars: { A: flat(100, 4) } });
  const a = stock('A', { costs: { bps: 10 } });
  const trades = [10, -10, -10, 10].map((units, i) => [march(4 + i), ({ orders }) => orders.trade(a, units)]);
  const start = direction === 'long' ? 1000 : -1000;
  expect(scripted(Object.fromEntries(trades), { direction, includeTradingCosts: false })).toBeWorth(start);
  expect(scripted(Object.fromEntries(trades), { direction })).toBeWorth(start - 4);
});
