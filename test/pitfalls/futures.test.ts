import { RFPriceIndex, RollingFutureStrategy } from 'tenorline/strategies';
import { stepTo, testEnvironment } from 'tenorline/testing';
import 'tenorline/testing/vitest';
import { describe, expect, it } from 'vitest';
import { flat, futures, march, scripted } from './support.js';

const [OLD, NEW] = ['X 2024-03', 'X 2024-06'];
const rolling = (options) => new RollingFutureStrategy({ contractCode: 'X', startDate: march(11), ...options });

it('F1: the roll gap is not profit, and the roll is not free', () => {
  const bars = { [OLD]: [100, 100, 101, 101], [NEW]: [104, 104, 105, 107] };
  futures(testEnvironment({ startDate: march(11), bars }), { multiplier: 50 });
  const options = { fixedContracts: 2, frontOffset: '-2,-2' };
  expect(rolling(options).history()).toMatchSeries([1000, 1000, 1100, 1300]);
  expect(rolling({ ...options, costs: { perUnit: 3 } }).ledger.totals({ from: march(13) }).cost).toBe(-12);
});

it('F2: contract and price switch together', () => {
  futures(testEnvironment({ startDate: march(11), bars: { [OLD]: flat(100, 4), [NEW]: flat(104, 4) } }));
  const strategy = rolling({ fixedContracts: 1, frontOffset: '-2,-2' });
  const roll = Date.parse('2024-03-13T16:00-04:00');
  for (let time = Date.parse('2024-03-12T20:00-04:00'); time < roll + 86_400_000; time += 3_600_000) {
    const snapshot = stepTo(strategy, time);
    expect(snapshot).toHavePositions({ [time < roll ? OLD : NEW]: 1 });
    expect(snapshot).toBeWorth(1000);
  }
  expect(strategy.ledger.holdings('2024-03-12T20:00-04:00')).toMatchObject([{ units: 1, price: 100 }]);
});

describe('F3: the roll window is exact', () => {
  function holdings(terms) {
    futures(testEnvironment({ bars: { [OLD]: flat(100, 10), [NEW]: flat(104, 10) } }), terms);
    const { ledger } = rolling({ startDate: march(4), fixedContracts: 10, frontOffset: '-3,-2' });
    return [8, 11, 12, 13]
      .map((day) => ledger.positions(march(day)))
      .map((held) => `${held[OLD] ?? 0}/${held[NEW] ?? 0}`);
  }

  it('counts from first notice', () => expect(holdings({})).toEqual(['10/0', '10/0', '5/5', '0/10']));
  it('skips a holiday', () => expect(holdings({ holidays: [march(13)] })).toEqual(['10/0', '5/5', '0/10', '0/10']));
});

it('F4: two points on one curve keep their own prices', () => {
  const [front, second] = futures(testEnvironment({ bars: { [OLD]: [100, 102], [NEW]: [103, 104] } }));
  const strategy = scripted({ [march(4)]: ({ orders }) => [orders.trade(front, 1), orders.trade(second, -1)] });
  expect(strategy.history()).toMatchSeries([1000, 1001]);
});

describe('F5: negative prices', () => {
  const setUp = () =>
    futures(testEnvironment({ bars: { [OLD]: [20, -30, 10], [NEW]: [25, 20, 22] } }), { multiplier: 1000 })[0];

  it('are marked as they are', () => {
    const future = setUp();
    const strategy = scripted({ [march(4)]: ({ orders }) => orders.trade(future, 1) }, { initialCash: 100_000 });
    expect(strategy.history()).toMatchSeries([100_000, 50_000, 90_000]);
  });

  it('cost a fee, not a rebate', () => {
    const future = setUp();
    const strategy = scripted({ [march(5)]: ({ orders }) => orders.trade(future, 1) }, { costs: { bps: 10 } });
    expect(strategy).toHaveFills([{ price: -30, cost: 30 }]);
    expect(strategy).toBeWorth(970, { at: march(5) });
  });

  it.each([
    ['decision', 6],
    ['execution', 5],
  ])('cannot size a weight at the %s', (sizing, day) => {
    const future = setUp();
    const strategy = scripted({ [march(day)]: ({ orders }) => orders.targetWeight(future, 1) }, { sizing });
    expect(() => strategy.build()).toThrow(new RegExp(`${OLD}.*-30.*${march(day)}`));
  });

  it('cannot be adjusted by ratio', () => {
    setUp();
    const options = { contractCode: 'X', startDate: march(4), backAdjusted: true, backAdjustmentType: 'ratio' };
    expect(() => new RFPriceIndex(options).history()).toThrow(/X.*2024-03-05|2024-03-05.*X/);
  });
});
