import { testEnvironment } from 'tenorline/testing';
import 'tenorline/testing/vitest';
import { expect, it } from 'vitest';
import { futures, march, scripted, stock } from './support.js';

/** What `read` gives in a decision at each of `times`. */
function readings(times, read, options) {
  const seen = [];
  scripted(Object.fromEntries(times.map((time) => [time, (decision) => seen.push(read(decision))])), options).build();
  return seen;
}

it.each(['2024-03-04T16:00-05:00', '2024-03-04T16:01-05:00', '2024-03-05T12:00-05:00'])(
  'L1: an order at %s does not fill at a price that is past',
  (time) => {
    testEnvironment({ bars: { A: [100, 110, 121] } });
    const a = stock('A');
    for (const type of ['market', 'close']) {
      const strategy = scripted({ [time]: ({ orders }) => orders.trade(a, 10, { type }) });
      expect(strategy).toHaveFills([{ price: 110 }]);
      expect(strategy).toBeWorth(1110);
    }
  },
);

it('L2: a weight is sized on what was known', () => {
  testEnvironment({ bars: { A: [100, 125] } });
  const a = stock('A');
  const buying = (options) => scripted({ [march(5)]: ({ orders }) => orders.targetWeight(a, 1, options) });
  expect(buying()).toHavePositions({ A: 10 });
  expect(buying()).toHaveCash({ USD: -250 });
  expect(buying({ sizing: 'execution' })).toHavePositions({ A: 8 });
});

it('L3: a bar is known when it ends', () => {
  const { market } = testEnvironment({ startTime: '2024-03-04T08:00Z', barLength: '1h', bars: { A: [100, 105] } });
  const a = stock('A');
  const times = ['2024-03-04T09:30Z', '2024-03-04T10:00Z'];
  expect(readings(times, (decision) => [decision.market.price(a), a.history().last()])).toEqual([
    [100, 100],
    [105, 105],
  ]);
  for (const peek of [() => a.price(times[1]), () => market.bars('A', times[1]), () => market.dataset('bars', 'A')]) {
    expect(() => readings([times[0]], peek)).toThrow(expect.objectContaining({ code: 'LOOK_AHEAD' }));
  }
});

it('L4: gaps are filled from the past', () => {
  testEnvironment({ bars: { A: { dates: [march(4), march(8)], close: [10, 30] } } });
  const a = stock('A');
  const [before, wednesday] = readings([march(4), '2024-03-06T16:00-05:00'], ({ market }) => market.bar(a));
  expect([before, wednesday]).toMatchObject([undefined, { close: 10, ageDays: 2 }]);
  expect([a.price(march(6)), a.history().asOf(march(6)), a.history().asOf(march(1))]).toEqual([10, 10, undefined]);
  expect(a.history()).toHaveLength(2);
  expect(() => readings([march(4)], ({ market }) => market.price(a))).toThrow(/A has no price/);
});

it.each([90, 150])('L5: slippage at the open does not depend on a close of %i', (close) => {
  const { market } = testEnvironment({ bars: { A: { open: [100, 100], close: [100, close] } } });
  const factory = () => {
    const a = stock('A');
    return scripted({ [march(5)]: ({ orders }) => orders.trade(a, 1) }, { slippageBps: 10 });
  };
  expect(factory()).toHaveFills([{ price: 100.1 }]);
  expect(factory).toHaveNoLookAhead({ market, cutoffs: ['2024-03-05T07:30Z', '2024-03-05T14:30Z'] });
});

it('L6: releases, revisions and listings are seen when they happen', () => {
  const bars = {
    'X 2024-06': { dates: [march(4), '2024-06-03'], close: [1, 1] },
    'X 2024-09': { dates: ['2024-06-01', '2024-06-03'], close: [1, 1] },
  };
  const env = testEnvironment({ date: '2024-06-04', bars });
  futures(env, { lastTrade: { day: 28, adjust: 'PRECEDING' } });
  env.market.addSeries('GDP', {
    dates: [march(31), march(31)],
    values: [2, 1.5],
    published: ['2024-04-10', '2024-05-10'],
  });
  const figures = readings([march(31), '2024-04-15', '2024-05-15'], ({ market }) => market.series('GDP').last());
  expect(figures).toEqual([undefined, 2, 1.5]);
  expect(readings(['2024-05-31', '2024-06-03'], ({ market }) => market.contracts('X'))).toEqual([
    ['2024-06'],
    ['2024-06', '2024-09'],
  ]);
});

it('L7: a stop does not fill inside a gap', () => {
  testEnvironment({ bars: { A: { open: [100, 80], high: [100, 85], low: [100, 78], close: [100, 84] } } });
  const a = stock('A');
  const stopped = scripted({
    [march(4)]: ({ orders }) => orders.trade(a, 10),
    [march(5)]: ({ orders }) => orders.trade(a, -10, { stopPrice: 95 }),
  });
  const bracketed = scripted({ [march(4)]: ({ orders }) => orders.trade(a, 10, { stopLoss: 95 }) });
  for (const strategy of [stopped, bracketed]) {
    expect(strategy).toHaveFills([{ price: 100 }, { price: 80 }]);
    expect(strategy).toBeWorth(800);
  }
});
