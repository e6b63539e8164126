import { describe, expect, it } from 'vitest';
import { main as carry } from '../../examples/fx-carry.js';
import { main as basket } from '../../examples/multi-asset-basket.js';
import { main as swap } from '../../examples/rolling-swap.js';
import { main as treasury } from '../../examples/rolling-treasury.js';
import { main as straddle } from '../../examples/short-straddle.js';
import { lacksShared, sharedPath } from '../support/shared.js';

const print = () => {};
const gain = (strategy, from, to) => strategy.history().asOf(to) / strategy.history().asOf(from) - 1;

function expectSixKinds(strategy) {
  const kinds = strategy.ledger.holdings().map(({ instrument }) => instrument.constructor.name);
  expect(kinds.sort()).toEqual(['Bond', 'CoveredCallStrategy', 'FXForward', 'Future', 'InterestRateSwap', 'Stock']);
  expect(strategy.ledger.reconcile().ok).toBe(true);
}

describe('on the demo market', () => {
  it.each([carry, swap, treasury, straddle])(
    'example %# trades, with no warning, and says that it is synthetic',
    (main) => {
      const lines = [];
      const strategy = main({
        period: { startDate: '2010-05-03', endDate: '2010-12-31' },
        print: (line) => lines.push(line),
      });
      expect(strategy.ledger.tradeCount).toBeGreaterThan(3);
      expect(lines).toEqual([expect.stringMatching(/^Synthetic/), expect.stringMatching(/% a year/)]);
    },
  );

  it('the basket holds six kinds of thing, and reconciles', () => expectSixKinds(basket({ print })));
});

describe.skipIf(lacksShared())('on real data', () => {
  const real = { data: sharedPath('data/market'), print };

  it('carry gains on the fall of the yen in 2023', () => {
    expect(
      carry({ ...real, period: { startDate: '2022-12-28', endDate: '2023-10-31' } })
        .history()
        .last(),
    ).toBeGreaterThan(1050);
  });

  it('the receiver and the Treasury gain in the autumn of 2008, and lose as yields rise in 2009', () => {
    for (const main of [swap, treasury]) {
      const strategy = main({ ...real, period: { startDate: '2008-09-02', endDate: '2009-12-31' } });
      // Ten-year rates fell by about 1.8 points and then rose by about 1.5, on a duration of about 8.5.
      expect(gain(strategy, '2008-10-31', '2008-12-31')).toBeGreaterThan(0.13);
      expect(gain(strategy, '2008-10-31', '2008-12-31')).toBeLessThan(0.2);
      expect(gain(strategy, '2008-12-31', '2009-12-31')).toBeLessThan(-0.06);
    }
  });

  it('the short straddle loses in the crash of 2020', () => {
    expect(
      gain(
        straddle({ ...real, period: { startDate: '2020-01-02', endDate: '2020-03-31' } }),
        '2020-02-19',
        '2020-03-16',
      ),
    ).toBeLessThan(-0.03);
  });

  it('the basket holds six kinds of thing, and reconciles', () => expectSixKinds(basket(real)));
});
