import { init } from 'tenorline';
import { exposure, roundTrips, tradeStatistics } from 'tenorline/analytics';
import { demoMarket } from 'tenorline/demo';
import { RollingFutureStrategy } from 'tenorline/strategies';
import { describe, expect, it } from 'vitest';
import { DAYS, stocks } from '../support/scripted.js';
import { foreignRoundTrip, futures, stepped } from './support.js';

const near = (value) => expect.closeTo(value, 9);

it('M1: a foreign trade is one winner, in the currency of the strategy', () => {
  const strategy = foreignRoundTrip();
  expect(strategy.history().last()).toBeCloseTo(1320, 9);
  expect(tradeStatistics(strategy)).toMatchObject({
    currency: 'USD',
    roundTrips: 1,
    winners: 1,
    losers: 0,
    hitRate: 1,
    averageWin: near(1100 * 1.2 - 1000 * 1.1),
    averageHoldingDays: 2,
  });
});

describe('round trips', () => {
  it('share a reversing fill and its cost between the old side and the new', () => {
    const { A } = stocks({ A: [10, 10, 12, 15, 14] });
    const steps = {
      0: (orders) => orders.trade(A, 10),
      1: (orders) => orders.trade(A, -40),
      2: (orders) => orders.trade(A, 30),
    };
    const strategy = stepped(steps, { costs: { perUnit: 0.1 } });
    expect(roundTrips(strategy)).toMatchObject([
      { side: 'long', entryDate: DAYS[1], exitDate: DAYS[2], costs: near(2), pnl: near(20 - 2) },
      { side: 'short', entryDate: DAYS[2], exitDate: DAYS[3], costs: near(6), pnl: near(-90 - 6) },
    ]);
    expect(tradeStatistics(strategy)).toMatchObject({
      hitRate: 0.5,
      profitFactor: near(18 / 96),
      worstPnl: near(-96),
      costs: near(8),
    });
  });

  it('give the last gain of a reversed future to the old side', () => {
    const [june] = futures({ '2024-06': [100, 100, 103, 101, 100] });
    const strategy = stepped(
      { 0: (orders) => orders.trade(june, 1), 1: (orders) => orders.trade(june, -3) },
      { slippageBps: 100 },
    );
    const sold = 103 * 0.99;
    expect(roundTrips(strategy)).toMatchObject([
      { pnl: near(50 * (sold - 101)) },
      { pnl: near(100 * (sold - 100)), exitDate: undefined },
    ]);
  });

  it('last through a split and take in dividends; an open one is marked and not counted', () => {
    const { A } = stocks({ A: { close: [10, 10, 5, 5, 6], split: [1, 1, 2, 1, 1], dividend: [0, 0, 0, 0.5, 0] } });
    const strategy = stepped({ 0: (orders) => orders.trade(A, 10) });
    expect(roundTrips(strategy)).toMatchObject([{ exitTime: undefined, pnl: near(20 * 6 - 100 + 10) }]);
    expect(tradeStatistics(strategy)).toMatchObject({ roundTrips: 0, openTrips: 1, hitRate: NaN });
  });

  it('name a shorted strategy as it was ordered', () => {
    const { A } = stocks({ A: [10, 10, 10, 13] });
    const child = stepped({ 0: (orders) => orders.trade(A, 5) }, { ticker: 'child' });
    expect(roundTrips(stepped({ 1: (orders) => orders.trade(child, -2) }))).toMatchObject([
      { instrument: 'CHILD STRATEGY', side: 'short', pnl: near(-30) },
    ]);
  });
});

describe('a roll is not a round trip', () => {
  const CLOSES = { '2024-06': [100, 100, 102, 103, 104], '2024-09': [110, 110, 111, 115, 116] };

  it.each([
    ['marked as one', [-1, 1], { roll: true }],
    ['made by hand, the new contract first', [1, -1], {}],
  ])('%s', (_, sides, how) => {
    const [june, september] = futures(CLOSES);
    const strategy = stepped({
      0: (orders) => orders.trade(june, 1),
      1: (orders) => sides.forEach((side) => orders.trade(side < 0 ? june : september, side, how)),
      2: (orders) => orders.trade(september, -1),
    });
    expect(roundTrips(strategy)).toMatchObject([
      { instrument: 'ES 2024-06', rolls: 1, days: 2, pnl: near(50 * (2 + 4)) },
    ]);
    const { turnover, rollTurnover } = tradeStatistics(strategy);
    const meanValue = (1000 + 1000 + 1100 + 1300 + 1300) / 5;
    expect(turnover).toBeCloseTo((50 * (100 + 115)) / meanValue / (5 / 365.25), 9);
    expect(rollTurnover / turnover).toBeCloseTo((102 + 111) / (100 + 115), 12);
  });

  it('into a contract that is held already', () => {
    const [june, september] = futures(CLOSES);
    const strategy = stepped({
      0: (orders) => [orders.trade(june, 1), orders.trade(september, 1)],
      1: (orders) => [orders.trade(june, -1, { roll: true }), orders.trade(september, 1, { roll: true })],
      2: (orders) => orders.trade(september, -2),
    });
    expect(roundTrips(strategy)).toMatchObject([{ rolls: 1, exitDate: DAYS[3], pnl: near(50 * (2 + 5 + 4)) }]);
  });

  it('but a calendar spread is two', () => {
    const [june, september] = futures(CLOSES);
    const spread = (sign) => (orders) => [orders.trade(june, sign), orders.trade(september, -sign)];
    expect(roundTrips(stepped({ 0: spread(1), 2: spread(-1) })).map(({ pnl }) => pnl)).toEqual([near(150), near(-250)]);
  });

  it('over several days, for a year', () => {
    init({ market: demoMarket() });
    const strategy = new RollingFutureStrategy({
      contractCode: 'CL',
      startDate: '2020-01-02',
      endDate: '2020-12-31',
      totalReturn: false,
    });
    const contracts = new Set(strategy.ledger.trades().map(({ instrument }) => instrument));
    expect(contracts.size).toBeGreaterThan(11);
    expect(roundTrips(strategy)).toMatchObject([
      { rolls: contracts.size - 1, pnl: near(strategy.history().last() - 1000) },
    ]);
  });
});

describe('exposure', () => {
  function book(options?) {
    const { A, B } = stocks({ A: [10, 10, 10], B: [20, 20, 20] });
    const child = stepped({ 0: (orders) => [orders.trade(A, 40), orders.trade(B, -10)] });
    return stepped({ 0: (orders) => [orders.trade(child, 2), orders.trade(A, -30)] }, options);
  }

  it('looks through children, and offsets within an instrument', () => {
    expect(exposure(book()).asOf(DAYS[2])).toEqual({ long: 0.5, short: -0.4, net: 0.1, gross: 0.9 });
    expect(exposure(book(), { by: 'instrument', unit: 'money' }).asOf(DAYS[2])).toEqual({ A: 500, B: -400 });
    expect(tradeStatistics(book()).maxGrossExposure).toBe(0.9);
  });

  it('has weights without cash only if given capital', () => {
    const strategy = book({ initialCash: 0 });
    expect(() => exposure(strategy)).toThrow(/no cash.*"capital"/);
    expect(String(tradeStatistics(strategy))).toMatch(/Turnover.* n\/a[^]*"capital"/);
    expect(tradeStatistics(strategy, { capital: 9000 }).maxGrossExposure).toBe(0.1);
  });
});
