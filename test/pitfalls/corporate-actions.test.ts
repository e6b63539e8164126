import { recordEvents, stepTo, testEnvironment } from 'tenorline/testing';
import 'tenorline/testing/vitest';
import { describe, expect, it } from 'vitest';
import { march, scripted, stock } from './support.js';

it('C1: a split adjusts open orders', () => {
  const close = [200, 200, 50, 50];
  testEnvironment({ bars: { A: { open: close, high: close, low: close, close, split: [1, 1, 4, 1] } } });
  const a = stock('A');
  const exits = [{ limitPrice: 220 }, { stopPrice: 180 }, { trail: 10 }];
  const strategy = scripted(
    {
      [march(4)]: ({ orders }) => orders.trade(a, 10),
      [march(5)]: ({ orders }) => exits.forEach((exit) => orders.trade(a, -10, exit)),
    },
    { initialCash: 2000 },
  );
  const after = stepTo(strategy, march(7));
  expect(after).toHavePositions({ A: 40 });
  expect(after).toBeWorth(2000);
  expect(after).toHaveOpenOrders([
    { units: -40, limitPrice: 55 },
    { units: -40, stopPrice: 45 },
    { units: -40, trail: 2.5, stopPrice: 47.5 },
  ]);
  expect(after.fills).toHaveLength(1);
});

describe('C2: a reverse split leaves fractions', () => {
  function holding(units, ratio = 0.1) {
    testEnvironment({ bars: { A: { close: [5, 2, 2 / ratio], split: [1, 1, ratio] } } });
    const a = stock('A');
    const open = ({ orders }) => [orders.trade(a, units), orders.trade(a, 7, { limitPrice: 1 })];
    return scripted({ [march(4)]: open }, { roundLots: true, initialCash: 125 });
  }

  it('pays them at the price of the day, and cancels an order that is left with none', () => {
    const strategy = holding(25);
    const cancels = recordEvents(strategy, ['cancel']);
    expect(strategy).toHavePositions({ A: 2 });
    expect(strategy).toHaveCash({ USD: 10 });
    expect(strategy.history()).toMatchSeries([125, 50, 50]);
    expect(strategy).toHaveOpenOrders([]);
    expect(cancels).toMatchObject([{ id: 2, status: 'cancelled' }]);
  });

  it('charges them to a short', () => {
    expect(holding(-25)).toHavePositions({ A: -2 });
    expect(holding(-25)).toHaveCash({ USD: 250 - 10 });
  });

  it.each([3, 7, 10, 15, 49])('loses no whole share to floating point, at 1 for %i', (old) => {
    for (const whole of [1, 3, 7, 11]) expect(holding(whole * old, 1 / old).positions()).toEqual({ A: whole });
  });
});

function dividendPayer(close, cash, decisions, initialCash) {
  const [dividend, payDate] = [
    [0, cash, 0, 0, 0],
    [undefined, march(8), undefined, undefined, undefined],
  ];
  testEnvironment({ bars: { A: { close: [50, close, close, close, close], dividend, payDate } } });
  stock('A');
  const trades = Object.entries(decisions).map(([day, units]) => [
    march(day),
    ({ orders }) => orders.trade('A', units),
  ]);
  return scripted(Object.fromEntries(trades), { initialCash });
}

it('C3: shorts pay dividends', () => {
  const strategy = dividendPayer(49, 1, { 4: -100 }, 10_000);
  expect(strategy.history()).toMatchSeries([10_000, 10_000, 10_000, 10_000, 10_000]);
  expect(strategy).toHaveCash({ USD: 15_000 }, { at: march(7) });
  expect(strategy).toHaveCash({ USD: 14_900 }, { at: march(8) });
});

describe('C4: entitlement is fixed before the ex-date', () => {
  it('pays one who sells on the ex-date, and not one who buys then', () => {
    expect(dividendPayer(48, 2, { 4: 100, 5: -100 }, 5000).ledger.totals().dividend).toBe(200);
    expect(dividendPayer(48, 2, { 5: 100 }, 5000).ledger.totals().dividend).toBeUndefined();
  });

  it('counts a receivable until the pay date', () => {
    const strategy = dividendPayer(48, 2, { 4: 100 }, 5000);
    expect(strategy.history()).toMatchSeries([5000, 5000, 5000, 5000, 5000]);
    expect(strategy.ledger.receivables(march(7))).toEqual({ USD: 200 });
    expect(strategy).toHaveCash({}, { at: march(7) });
    expect(strategy).toHaveCash({ USD: 200 }, { at: march(8) });
  });
});

it.each([
  [3, 1300],
  [0, 1000],
])('C5: a delisting with a payout of %i leaves %i', (payout, value) => {
  testEnvironment({ date: march(8), bars: { A: [8, 8] } });
  const a = stock('A', { delisting: { date: march(6), payout } });
  const tradable = [];
  const strategy = scripted(
    {
      [march(4)]: ({ orders }) => [orders.trade(a, 100), orders.trade(a, -100, { limitPrice: 20 })],
      [march(5)]: ({ market }) => tradable.push(market.isTradable(a)),
      [march(7)]: ({ market, orders }) => [tradable.push(market.isTradable(a)), orders.trade(a, 1)],
    },
    { initialCash: 1800 },
  );
  expect(strategy.history()).toMatchSeries([1800, 1800, value, value, value]);
  expect(strategy).toHavePositions({});
  expect(strategy).toHaveOrders([{ status: 'filled' }, { status: 'cancelled' }, { status: 'rejected' }]);
  expect(tradable).toEqual([true, false]);
});
