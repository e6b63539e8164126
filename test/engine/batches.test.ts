// With no listener, plain orders wait and fill in columns; with one, each goes its own way.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DAYS, evening, scripted, stocks } from '../support/scripted.js';

const LENGTH = 8;
const ON_CLOSE = { type: 'close', sizing: 'execution' };
const record = (fields, options = {}) => fc.record(fields, { noNullPrototype: true, ...options });
const column = (arbitrary) => fc.array(arbitrary, { minLength: LENGTH, maxLength: LENGTH });
const rarely = (arbitrary, otherwise) => fc.oneof({ arbitrary: otherwise, weight: 5 }, { arbitrary, weight: 1 });

const price = fc.integer({ min: 50, max: 150 });
const gapped = column(fc.option(price, { freq: 8 })).map(([, ...rest]) => [100, ...rest]);
/** `sometimes` says how often a stock has gaps in its closes, and splits. */
const barsWith = (sometimes) =>
  record({
    open: rarely(fc.oneof(gapped, fc.constant(undefined)), column(price)),
    close: sometimes(gapped, column(price)),
    split: sometimes(column(fc.constantFrom(1, 1, 1, 2)), fc.constant(undefined)),
    dividend: rarely(column(fc.constantFrom(0, 0, 1)), fc.constant(undefined)),
    stock: rarely(fc.constant({ costs: { minimum: 1 } }), fc.constant({ costs: { bps: 3, perUnit: 0.01 } })),
  });

const ticker = fc.constantFrom('A', 'B', 'C');
const weight = fc.constantFrom(0, 0.3, 0.45, -0.2);
const how = record({ type: fc.constantFrom('market', 'close'), sizing: fc.constantFrom('decision', 'execution') });
const method = (...names) => fc.constantFrom(...names);
/** A method of `orders`, and its arguments before the options. */
const placing = fc.oneof(
  fc.tuple(method('targetWeights'), record({ A: weight, B: weight, C: weight }, { requiredKeys: [] })),
  fc.tuple(method('targetWeights'), record({ A: weight, B: weight, C: weight })),
  fc.tuple(method('targetWeight', 'targetWeight', 'tradeWeight'), ticker, weight),
  fc.tuple(method('targetUnits', 'trade'), ticker, fc.constantFrom(0, 2, -1.5)),
  fc.tuple(method('tradeValue'), ticker, fc.constantFrom(120, -80)),
);
const looking = fc.oneof(
  fc.tuple(method('open', 'cancelAll'), ticker),
  fc.tuple(method('open')),
  fc.tuple(method('trade'), ticker, fc.constant(1), fc.constant({ limitPrice: 90 })),
);
const options = record({
  direction: fc.constantFrom('long', 'short'),
  slippageBps: fc.constantFrom(0, 7),
  roundLots: fc.boolean(),
  setWeightFromInitialCash: fc.boolean(),
  executionDelay: fc.constantFrom(0, 0, 0, '1h', '18h', '30h'),
});

function outcome(market, days, options, watched) {
  stocks(market);
  const seen = [];
  const decide =
    (calls) =>
    ({ orders, portfolio }) => {
      for (const [name, ...args] of calls) seen.push(orders[name](...args), portfolio.value);
    };
  const strategy = scripted((timeline) => days.forEach((calls, n) => timeline.at(evening(n), decide(calls))), options);
  if (watched) strategy.on('fill', () => {}).on('valuation', () => {});
  const { ledger } = strategy;
  expect(ledger.reconcile().ok).toBe(true);
  return [
    seen,
    strategy.history().values,
    ledger.entries(),
    ledger.orders(),
    ledger.orders(DAYS[3]),
    ledger.tradeCount,
  ];
}

function expectSameBooks(days, numRuns) {
  // Rough markets break batches up; calm ones let them run.
  for (const bars of [barsWith(fc.oneof), barsWith(rarely)]) {
    const property = fc.property(record({ A: bars, B: bars, C: bars }), days, options, (...given) => {
      expect(outcome(...given, false)).toEqual(outcome(...given, true));
    });
    fc.assert(property, { seed: 7, numRuns });
  }
}

describe('orders that wait together', () => {
  it('give the same ids and books, bit for bit, whether or not they are watched', () => {
    const day = how.chain((shared) => {
      const call = rarely(
        looking,
        placing.map((one) => [...one, shared]),
      );
      return fc.array(call, { maxLength: 3 });
    });
    expectSameBooks(column(day), 600);
  });

  it('do so when the same list is rebalanced day after day, with another order now and then', () => {
    const held = fc.constantFrom(0.1, 0.3, -0.2);
    const rebalance = record({ A: rarely(fc.constant(0), held), B: held }).map((weights) => [
      'targetWeights',
      weights,
      ON_CLOSE,
    ]);
    const other = fc.oneof(
      looking,
      placing.map((one) => [...one, ON_CLOSE]),
    );
    expectSameBooks(column(rarely(fc.oneof(fc.tuple(rebalance, other), fc.tuple(other)), fc.tuple(rebalance))), 200);
  });

  it('do so in a wide book, at opens and closes, as its holdings and their order change', () => {
    const names = Array.from({ length: 19 }, (_, i) => `S${i}`);
    const each = (arbitrary) => record(Object.fromEntries(names.map((name) => [name, arbitrary])));
    const weights = fc.oneof(each(fc.constantFrom(0.02, 0.04)), each(rarely(fc.constant(0), fc.constant(-0.03))));
    const reversed = (byName) => Object.fromEntries(Object.entries(byName).reverse());
    const call = fc.tuple(
      method('targetWeights'),
      rarely(weights.map(reversed), weights),
      rarely(how, fc.constant(ON_CLOSE)),
    );
    const calm = record({ open: column(price), close: column(price), stock: fc.constant({ costs: { bps: 3 } }) });
    const days = column(fc.tuple(call));
    const property = fc.property(each(calm), days, options, (...given) => {
      expect(outcome(...given, false)).toEqual(outcome(...given, true));
    });
    fc.assert(property, { seed: 7, numRuns: 60 });
  });

  it('follow a list that the strategy changes in place, and a frozen one', () => {
    stocks({ A: [10, 10, 10, 10, 10], B: [20, 20, 20, 20, 20] });
    const [open, frozen] = [['A'], Object.freeze(['A'])];
    const script = (timeline) =>
      [open, open, frozen, frozen].forEach((instruments, n) =>
        timeline.at(evening(n), ({ orders }) => {
          orders.targetWeights({ instruments, weights: [(n + 1) / 10] }, ON_CLOSE);
          open[0] = 'B';
        }),
      );
    const { ledger } = scripted(script);
    expect(DAYS.slice(1, 5).map((day) => ledger.positions(day))).toEqual([{ A: 10 }, { B: 10 }, { A: 30 }, { A: 40 }]);
  });

  it.each([false, true])('leave nothing of a rebalance whose error is caught (watched: %s)', (watched) => {
    stocks({ A: [10, 10], B: [0, 5], C: [20, 20] });
    const strategy = scripted((timeline) =>
      timeline.at(evening(0), ({ orders }) => {
        expect(() => orders.targetWeights({ A: 0.5, B: 0.5 })).toThrow(/B cannot be sized by weight/);
        orders.trade('C', 2);
      }),
    );
    if (watched) strategy.on('order', () => {});
    expect(strategy.ledger.orders()).toMatchObject([{ id: 1, instrument: 'C', filledUnits: 2 }]);
  });

  it('rebalance the whole list again after an order for one of it', () => {
    stocks({ A: [10, 10, 10, 10, 10], B: [20, 20, 20, 20, 20] });
    const script = (timeline) =>
      [0.2, 0.4, undefined, 0.1].forEach((weight, n) =>
        timeline.at(evening(n), ({ orders }) =>
          weight ? orders.targetWeights({ A: weight, B: weight }, ON_CLOSE) : orders.trade('B', 3, ON_CLOSE),
        ),
      );
    const { ledger } = scripted(script);
    expect([ledger.positions(DAYS[3]), ledger.positions()]).toEqual([
      { A: 40, B: 23 },
      { A: 10, B: 5 },
    ]);
  });

  it('show their costs in the value at the very close that they were sized on', () => {
    stocks({ A: { close: [10, 10], stock: { costs: { perUnit: 0.1 } } } });
    const values = [];
    const script = (timeline) =>
      timeline.onBar('A', ({ orders, portfolio }) => {
        values.push(portfolio.value);
        orders.targetWeight('A', 0.5, ON_CLOSE);
      });
    scripted(script).build();
    expect(values).toEqual([1000, 1000 - 50 * 0.1]);
  });

  it('name the cause when the instrument is missing', () => {
    stocks({ A: [10, 10] });
    const strategy = scripted((timeline) => timeline.at(evening(0), ({ orders }) => orders.trade(undefined, 1)));
    expect(() => strategy.build()).toThrow(/instrument.*undefined/i);
  });

  it.each([
    ['one call', (orders, instruments, weights) => orders.targetWeights({ instruments, weights }, { type: 'close' })],
    [
      'an order each',
      (orders, names, weights) => names.forEach((name, i) => orders.targetWeight(name, weights[i], { type: 'close' })),
    ],
  ])('value a wide book that is rebalanced daily by %s as a plain loop does', (_, rebalance) => {
    const [width, length] = [20, 100];
    const close = (i, day) => 100 + ((i * 7 + day * (i + 3)) % 23);
    // The first stock is dropped and taken up again, so that the set of holdings changes.
    const share = (i, day) => (i === 0 && day % 40 > 36 ? 0 : (1 + ((i + day) % 3)) / 50);
    const names = Array.from({ length: width }, (_, i) => `S${i}`);
    stocks(Object.fromEntries(names.map((name, i) => [name, Array.from({ length }, (_, day) => close(i, day))])));
    const script = (timeline) => {
      let day = 0;
      timeline.every('1BD', ({ orders }) => {
        rebalance(
          orders,
          names,
          names.map((_, i) => share(i, day)),
        );
        day++;
      });
    };
    const { values } = scripted(script, { sizing: 'execution' }).history();
    expect(values).toHaveLength(length);
    for (let day = 1, value = 1000; day < length; day++) {
      value *= names.reduce((sum, _, i) => sum + share(i, day - 1) * (close(i, day) / close(i, day - 1) - 1), 1);
      expect(values[day]).toBeCloseTo(value, 8);
    }
  });
});
