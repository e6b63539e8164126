import { attribution } from 'tenorline/analytics';
import { Future } from 'tenorline/instruments';
import { describe, expect, it } from 'vitest';
import { DAYS, stocks } from '../support/scripted.js';
import { foreignRoundTrip, stepped } from './support.js';

const near = (figures) =>
  Object.fromEntries(Object.entries(figures).map(([name, value]) => [name, expect.closeTo(value, 9)]));
const totals = (explained, query?) => Object.fromEntries(explained.totals(query).map((row) => [row.name, row.total]));
const NONE = { price: 0, fx: 0, interest: 0, income: 0, costs: 0 };

it('gives the move in price at the new rate, and FX on the value before it', () => {
  const explained = attribution(foreignRoundTrip());
  expect(explained.daily().asOf(DAYS[2])).toEqual(near({ ...NONE, price: 100 * 1.2, fx: 1000 * 0.1 }));
  expect(totals(explained, { by: 'currency' })).toMatchObject(near({ EUR: 220 }));
});

it('finds no FX in the notional of a foreign future, only in the margin that it has paid', () => {
  const { market } = stocks({});
  market.addBars('FESX 2024-06', { dates: DAYS.slice(0, 4), close: [4000, 4000, 4010, 4010] });
  market.addFx('EURUSD', { dates: DAYS.slice(0, 4), values: [1.1, 1.1, 1.2, 1.3] });
  const future = new Future({ contractCode: 'FESX', contract: '2024-06', costs: {} });
  const rows = attribution(stepped({ 0: (orders) => orders.trade(future, 1) })).totals({ by: 'group' });
  expect(rows).toEqual([
    { name: 'FESX', ...near({ ...NONE, price: 120, total: 120 }) },
    { name: 'EUR CASH', ...near({ ...NONE, fx: 10, total: 10 }) },
  ]);
});

it('books a dividend on its ex-date, tax and commission as costs, and interest to cash', () => {
  const { market, A } = stocks({
    A: { close: [50, 50, 48, 48], dividend: [0, 0, 2, 0], payDate: [null, null, DAYS[3], null] },
  });
  market.addRate('USD', { dates: [DAYS[0]], values: [0.036] });
  const options = { totalReturn: true, withholdingTax: 0.25, costs: { perUnit: 0.1 } };
  const daily = attribution(stepped({ 0: (orders) => orders.trade(A, 10) }, options)).daily();
  expect(daily.asOf(DAYS[1])).toEqual(near({ ...NONE, interest: 0.1, costs: -1 }));
  expect(daily.asOf(DAYS[2])).toEqual(near({ ...NONE, price: -20, income: 20, costs: -5, interest: 499.1e-4 }));
  expect(daily.asOf(DAYS[3])).toMatchObject({ price: 0, income: 0, costs: 0 });
});

describe('through child strategies', () => {
  /** The top holds `units` of the middle, which holds 3 of the leaf, which holds 5 shares that rise by 4. */
  function nested(units) {
    const { A } = stocks({ A: [10, 10, 10, 10, 14] });
    const leaf = stepped({ 0: (orders) => orders.trade(A, 5) }, { ticker: 'leaf' });
    const middle = stepped({ 0: (orders) => orders.trade(leaf, 3) }, { ticker: 'middle' });
    const steps = { 1: (orders) => [orders.trade(middle, units), orders.trade(A, 1)] };
    return { middle, explained: attribution(stepped(steps, { ticker: 'top' })) };
  }

  it.each([2, -2])('scales by the units at each level: %i of the middle', (units) => {
    const { middle, explained } = nested(units);
    const inside = units * 3 * 5 * 4;
    expect(totals(explained, { by: 'instrument' })).toEqual(near({ A: inside + 4 }));
    expect(totals(explained, { by: 'strategy' })).toEqual(near({ 'MIDDLE STRATEGY': inside, 'TOP STRATEGY': 4 }));
    expect(totals(explained, { by: 'strategy', depth: 2 })).toMatchObject(
      near({ 'MIDDLE STRATEGY / LEAF STRATEGY': inside }),
    );
    expect(totals(explained, { by: 'strategy', within: middle })).toEqual(near({ 'LEAF STRATEGY': inside }));
  });

  it('keeps to the days and the source asked for', () => {
    const { explained } = nested(2);
    expect(totals(explained, { to: DAYS[3] })).toEqual(NONE);
    expect(totals(explained, { from: DAYS[4], source: 'price' })).toEqual(near({ price: 124 }));
    expect(explained.daily({ from: DAYS[3] }).column('price').values).toEqual(Float64Array.of(0, 124));
    expect(String(explained)).toMatch(/Total +124.00/);
  });

  it('refuses a child that it does not hold, and a depth that does nothing', () => {
    const { explained } = nested(2);
    expect(() => explained.totals({ within: 'LEEF STRATEGY' })).toThrow(/LEAF STRATEGY/);
    expect(() => explained.totals({ depth: 2 })).toThrow(/"depth" goes with/);
  });
});
