// `@param` needs decoratorsPlugin() from 'tenorline/testing/plugin' in the vitest config.
import { Stock } from 'tenorline/instruments';
import { recordEvents, stepTo, testEnvironment } from 'tenorline/testing';
import 'tenorline/testing/vitest';
import { beforeEach, expect, it } from 'vitest';
import { DipBuyer } from './dip-buyer.js';

// Invented closes, from Monday 4 March 2024.
beforeEach(() => void testEnvironment({ bars: { ACME: [100, 90, 92, 96, 101] } }));

function dipBuyer(dip?: number): DipBuyer {
  const stock = new Stock({ ticker: 'ACME', currency: 'USD', costs: { perUnit: 0.1 } });
  return new DipBuyer({ currency: 'USD', startDate: '2024-03-04', stock, dip });
}

it('orders on the day of the fall, and holds the shares a day later', () => {
  const strategy = dipBuyer();
  expect(stepTo(strategy, '2024-03-05')).toHaveOpenOrders([{ type: 'market', units: 10 }]);
  const wednesday = stepTo(strategy, '2024-03-06');
  expect(wednesday).toHavePositions({ ACME: 10 });
  expect(wednesday).toHaveCash({ USD: 1000 - 10 * 92 - 1 });
  expect(wednesday).toHaveOpenOrders([{ type: 'limit', units: -10, limitPrice: 100 }]);
});

it('sells once the price is back', () => {
  const strategy = dipBuyer();
  expect(strategy).toHaveFills([
    { units: 10, price: 92 },
    { units: -10, price: 101 },
  ]);
  expect(strategy).toBeWorth(1000 + 10 * (101 - 92) - 2);
  expect(strategy).toReconcile();
});

it('ignores a smaller fall than it was asked for', () => {
  const strategy = dipBuyer(0.2);
  const orders = recordEvents(strategy, ['order']);
  strategy.build();
  expect(orders).toEqual([]);
});

it('does not look ahead', () => {
  expect(() => dipBuyer()).toHaveNoLookAhead();
});
