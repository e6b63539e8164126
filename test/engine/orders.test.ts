import { Cash, Future } from 'tenorline/instruments';
import { describe, expect, it } from 'vitest';
import { DAYS, evening, scripted, stocks } from '../support/scripted.js';

/** Rows of open, high, low, close. */
const ohlc = (...rows) =>
  Object.fromEntries(['open', 'high', 'low', 'close'].map((field, i) => [field, rows.map((row) => row[i])]));
const FLAT = [100, 100, 100, 100];

/** Runs decisions by day, each after that day's close. */
const run = (byDay, options) =>
  scripted((timeline) => Object.entries(byDay).forEach(([n, decide]) => timeline.at(evening(n), decide)), options);
const fills = (strategy) =>
  strategy.ledger.trades().map(({ date, units, price }) => [DAYS.indexOf(date), units, price]);
const statuses = (strategy) => strategy.ledger.orders().map(({ status }) => status);

describe('targets', () => {
  it('count open orders', () => {
    stocks({ A: [10, 10] });
    const strategy = run({
      0: ({ orders }) => [orders.trade('A', 2), orders.targetUnits('A', 5), orders.targetWeight('A', 0.05)],
    });
    expect(fills(strategy)).toEqual([
      [1, 2, 10],
      [1, 3, 10],
    ]);
  });

  it('replace a target that rests at a limit', () => {
    stocks({ A: [10, 10, 8] });
    const aim = ({ orders }) => orders.targetUnits('A', 5, { limitPrice: 9 });
    expect(statuses(run({ 0: aim, 1: aim }))).toEqual(['cancelled', 'filled']);
  });

  it('close what targetWeights leaves out', () => {
    stocks({ A: [10, 10, 10], B: [20, 20, 20] });
    const strategy = run({
      0: ({ orders }) => orders.targetWeights({ A: 1 }),
      1: ({ orders }) => orders.targetWeights({ B: 0.5 }),
    });
    expect(strategy.positions()).toEqual({ B: 25 });
  });

  it('round towards zero to whole lots', () => {
    stocks({ A: { close: [30, 30], stock: { lotSize: 10 } } });
    expect(run({ 0: ({ orders }) => orders.targetWeight('A', -1) }, { roundLots: true }).positions()).toEqual({
      A: -30,
    });
  });
});

describe('resting orders', () => {
  it('trail the high, and fill where the close proves the stop was passed', () => {
    stocks({ A: ohlc(FLAT, [100, 110, 99, 108], [108, 120, 107, 112]) });
    expect(fills(run({ 0: ({ orders }) => orders.trade('A', -1, { trail: 5 }) }))).toEqual([[2, -1, 115]]);
    expect(fills(run({ 0: ({ orders }) => orders.trade('A', -1, { trailFraction: 0.025 }) }))).toEqual([
      [2, -1, 107.25],
    ]);
  });

  it('see only the close of a bar that had already opened', () => {
    stocks({ A: ohlc(FLAT, [100, 100, 90, 100], FLAT) });
    const strategy = scripted((timeline) =>
      timeline.at(`${DAYS[1]}T18:00:00Z`, ({ orders }) => orders.trade('A', 1, { limitPrice: 95 })),
    );
    expect(statuses(strategy)).toEqual(['open']);
  });

  it.each([
    [95, 95],
    [102, 100],
  ])('work all bar when placed on a fill at its open: a stop at %d fills at %d', (stopPrice, price) => {
    stocks({ A: ohlc(FLAT, [100, 101, 90, 100]) });
    const strategy = scripted((timeline) => {
      timeline.at(evening(0), ({ orders }) => orders.trade('A', 1));
      timeline.onFill(({ orders }, { units }) => units > 0 && orders.trade('A', -1, { stopPrice }));
    });
    expect(fills(strategy)[1]).toEqual([1, -1, price]);
  });

  it('can be amended, and the past still reads as it was', () => {
    stocks({ A: [100, 100, 97] });
    const strategy = run({
      0: ({ orders }) => orders.trade('A', 1, { limitPrice: 90 }),
      1: ({ orders }) => orders.amend(1, { limitPrice: 98, units: 3 }),
    });
    expect(fills(strategy)).toEqual([[2, 3, 97]]);
    expect(strategy.ledger.orders(DAYS[0])).toMatchObject([
      { units: 1, limitPrice: 90, status: 'open', filledUnits: 0 },
    ]);
  });

  it('cancel the others of their group', () => {
    stocks({ A: [100, 106, 90] });
    const straddle = ({ orders }) => [
      orders.trade('A', 1, { stopPrice: 105, oco: 'x' }),
      orders.trade('A', -1, { stopPrice: 95, oco: 'x' }),
    ];
    expect(statuses(run({ 0: straddle }))).toEqual(['filled', 'cancelled']);
  });

  it('leave a bracket by its stop when one bar touches both exits', () => {
    const enter = { 0: ({ orders }) => orders.trade('A', 2, { takeProfit: 110, stopLoss: 95 }) };
    stocks({ A: ohlc(FLAT, [100, 111, 94, 105]) });
    expect(fills(run(enter))).toEqual([
      [1, 2, 100],
      [1, -2, 95],
    ]);
    stocks({ A: ohlc(FLAT, FLAT, [100, 111, 96, 105], [90, 90, 90, 90]) });
    expect(fills(run(enter))).toEqual([
      [1, 2, 100],
      [2, -2, 110],
    ]);
  });

  it.each([
    [{ type: 'limit' }, 'takes a limitPrice alone'],
    [{ type: 'close', stopPrice: 1 }, 'takes no price'],
    [{ trail: 1, limitPrice: 1 }, 'takes a trail'],
    [{ takeProfit: 90, stopLoss: 110 }, 'wrong way round'],
    [{ limit: 5 }, 'unknown option "limit"'],
  ])('refuse %o', (options, message) => {
    stocks({ A: [100, 100] });
    expect(() => run({ 0: ({ orders }) => orders.trade('A', 1, options) }).build()).toThrow(message);
  });
});

describe('execution', () => {
  const buy = (units, options?) => ({ 0: ({ orders }) => orders.trade('A', units, options) });

  it('caps a fill by volume, at the open by that of the bar before', () => {
    stocks({ A: { ...ohlc(FLAT, FLAT, FLAT), volume: [100, 300, 1000] } });
    expect(fills(run(buy(50), { volumeCap: 0.1 }))).toEqual([
      [1, 10, 100],
      [1, 20, 100],
      [2, 20, 100],
    ]);
  });

  it('waits for a delay', () => {
    stocks({ A: [10, 11, 12] });
    expect(fills(run(buy(1), { executionDelay: '1 day' }))).toEqual([[2, 1, 12]]);
  });

  it('lets delayed targets fill in turn', () => {
    stocks({ A: [10, 10, 10, 10, 10] });
    const aim =
      (weight) =>
      ({ orders }) =>
        orders.targetWeight('A', weight);
    const strategy = run({ 0: aim(1), 1: aim(0) }, { executionDelay: '2 days', sizing: 'execution' });
    expect(fills(strategy)).toEqual([
      [3, 100, 10],
      [4, -100, 10],
    ]);
  });

  it('asks a fill model', () => {
    stocks({ A: [10, 11, 12, 13] });
    const fillModel = ({ close }) => (close < 12 ? undefined : { price: close + 0.5, maxUnits: 2 });
    expect(fills(run(buy(3), { fillModel }))).toEqual([
      [2, 2, 12.5],
      [3, 1, 13.5],
    ]);
  });

  it('lets a decision act on a fill and on a payment', () => {
    stocks({ A: { close: [10, 10, 10], dividend: [0, 0, 1] } });
    const seen = [];
    scripted(
      (timeline) => {
        timeline.at(evening(0), buy(4)[0]);
        timeline.onFill(({ portfolio }, { units }) => seen.push(units, portfolio.units('A')));
        timeline.onPayment((_, { kind, amount }) => seen.push(kind, amount));
      },
      { direction: 'short' },
    ).build();
    expect(seen).toEqual([4, 4, 'dividend', 4]);
  });

  it('exchanges currencies at the next rate, and pays from the balance asked for', () => {
    const { market, env } = stocks({ E: { close: [10, 10, 10], stock: { currency: 'EUR' } } });
    market.addFx('EURUSD', { dates: DAYS.slice(0, 3), values: [1, 1.25, 1.5] });
    env.setCosts('FX', {});
    const strategy = run({
      0: ({ orders }) => orders.exchange(400, { buy: 'EUR', sell: 'USD' }),
      1: ({ orders }) => orders.trade('E', 10, { payIn: 'EUR' }),
    });
    expect(strategy.ledger.cash()).toEqual({ USD: 500, EUR: 300 });
    expect(strategy.history().last()).toBe(500 + 400 * 1.5);
    expect(strategy.ledger.reconcile().ok).toBe(true);
    const euros = new Cash({ currency: 'EUR', costs: {} });
    expect(run({ 0: ({ orders }) => orders.targetWeight(euros, 0.5) }).ledger.cash()).toEqual({ USD: 375, EUR: 500 });
  });
});

describe('account limits', () => {
  it('reject an order past the leverage cap, with the reason', () => {
    stocks({ A: [100, 100] });
    const rejected = [];
    const strategy = run({ 0: ({ orders }) => orders.trade('A', -21) }, { limits: { maxLeverage: 2 } });
    strategy.on('reject', ({ reason }) => rejected.push(reason)).build();
    expect(rejected).toEqual(['gross exposure would be 2100, above 2 times the value of 1000']);
    expect(strategy.warnings[0]).toContain('rejected');
  });

  it('scale a weight down to the leverage cap', () => {
    stocks({ A: [100, 100] });
    expect(
      run({ 0: ({ orders }) => orders.targetWeight('A', 3) }, { limits: { maxLeverage: 2 } }).positions().A,
    ).toBeCloseTo(20, 9);
  });

  it('call for margin, and liquidate if asked', () => {
    const { market } = stocks({});
    market.addFutures('CL', { dates: DAYS.slice(0, 4), contracts: Array(4).fill('2024-12'), close: [80, 80, 73, 72] });
    const oil = new Future({ contractCode: 'CL', contract: '2024-12', costs: {} });
    const options = { initialCash: 10_000, limits: { margin: { initial: 0.1, maintenance: 0.05, liquidate: true } } };
    const calls = [];
    const strategy = run({ 0: ({ orders }) => [orders.trade(oil, 1), orders.trade(oil, 1)] }, options);
    strategy.on('marginCall', ({ date, value, required }) => calls.push([date, value, required])).build();
    expect(calls).toEqual([[DAYS[2], 3000, 3650]]);
    expect(statuses(strategy)).toEqual(['filled', 'rejected', 'filled']);
    expect(strategy.history().last()).toBe(2000);
  });
});
