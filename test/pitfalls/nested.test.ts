import { BasketStrategy } from 'tenorline/strategies';
import { testEnvironment } from 'tenorline/testing';
import 'tenorline/testing/vitest';
import { describe, expect, it } from 'vitest';
import { march, scripted, stock } from './support.js';

const wrap = (child, options = {}) =>
  new BasketStrategy({ currency: 'USD', startDate: march(4), constituents: [child], ...options });

describe('N1: a wrapper changes nothing', () => {
  function child(day) {
    testEnvironment({ bars: { A: [100, 100, 100, 110] } });
    const a = stock('A', { costs: { bps: 100 } });
    const decisions = [];
    return [scripted({ [march(day)]: ({ orders }) => decisions.push(orders.trade(a, 5)) }), decisions];
  }

  it.each([
    ['execution', 5],
    ['decision', 6],
  ])('sized at the %s', (sizing, day) => {
    const [inner, decisions] = child(day);
    const parent = wrap(inner, { sizing });
    for (const strategy of [wrap(parent, { sizing }), parent, inner]) expect(strategy).toBeWorth(1045);
    expect(decisions).toHaveLength(1);
  });

  it('charges a parent that joins later what the holdings cost to buy, once', () => {
    const [inner] = child(4);
    const parent = scripted({ [march(6)]: ({ orders }) => orders.trade(inner, 1) });
    expect(parent).toBeWorth(1045);
  });
});

it('N2: children that share an instrument', () => {
  testEnvironment({ bars: { X: [100, 100, 102] } });
  const x = stock('X');
  const children = [10, -4].map((units) => scripted({ [march(5)]: ({ orders }) => orders.trade(x, units) }));
  const parent = scripted(
    { [march(4)]: ({ orders }) => children.forEach((one) => orders.trade(one, 1)) },
    { initialCash: 2000 },
  );
  expect(children.map((one) => one.history().last())).toEqual([1020, 992]);
  expect(parent.positions({ flatten: true })).toEqual({ X: 6 });
  expect(parent).toBeWorth(2012);
});
