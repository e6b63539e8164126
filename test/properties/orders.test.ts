import fc from 'fast-check';
import { stepTo } from 'tenorline/testing';
import 'tenorline/testing/vitest';
import { expect, it } from 'vitest';
import { holds, run } from './holds.js';
import { DATES } from './random-market.js';
import { anyStory } from './random-strategy.js';

const sum = (values) => values.reduce((total, value) => total + value, 0);

it('an order fills after it is placed, by no more than its size, and no worse than its limit', () => {
  holds(anyStory, (story) => {
    for (const { ledger } of run(story)) {
      const fills = ledger.trades().filter(({ instrument }) => !instrument.endsWith('STRATEGY'));
      for (const order of ledger.orders().filter(({ instrument }) => !instrument.endsWith('STRATEGY'))) {
        const own = fills.filter(({ orderId }) => orderId === order.id);
        const splitSince = ledger.entries({ kind: 'split', instrument: order.instrument, from: order.time }).length > 0;
        expect(own.filter(({ time }) => Date.parse(time) < Date.parse(order.time))).toEqual([]);
        expect(own.filter(({ time }) => Date.parse(time) > Date.parse(order.closedAt))).toEqual([]);
        if (own.length === 0 || splitSince) continue;
        expect(sum(own.map(({ units }) => units))).toBeCloseTo(order.filledUnits, 9);
        expect(order.filledUnits / order.units).toBeLessThan(1 + 1e-9);
        const { units, price, time } = own.at(-1);
        if (order.status === 'filled')
          expect(Math.sign(units) * (price - (order.limitPrice ?? price)), time).toBeLessThanOrEqual(0);
      }
    }
  });
});

it('with roundLots, shares and contracts are held in whole lots', () => {
  holds(anyStory, (story) => {
    const { ledger } = run(story, { top: { roundLots: true } }).at(-1);
    const held = DATES.flatMap((date) => ledger.holdings(date));
    const broken = held.filter(({ instrument: { lotSize }, units }) => lotSize && units % lotSize !== 0);
    expect(broken.map(({ instrument, units }) => `${units} ${instrument.name}`)).toEqual([]);
  });
});

it('with noBorrowing, no purchase overdraws the balance that pays for it', () => {
  holds(anyStory, (story) => {
    const { ledger } = run(story, { top: { limits: { noBorrowing: true } } }).at(-1);
    const entries = ledger.cashFlows();
    for (const { time, currency } of entries.filter(({ kind, amount }) => kind === 'trade' && amount < 0)) {
      const last = entries.findLastIndex((one) => one.time === time && one.currency === currency && one.orderId);
      const balance = sum(entries.slice(0, last + 1).map((one) => (one.currency === currency ? one.amount : 0)));
      expect(balance, `${currency} at ${time}`).toBeGreaterThan(-1e-7);
    }
  });
});

it('stepping, or valuing at each bar, changes no result', () => {
  const times = fc.uniqueArray(fc.integer({ min: 0, max: 24 * 25 }), { maxLength: 6 });
  holds(anyStory, times, (story, hours) => {
    const whole = run(story).at(-1).build();
    const stepped = run(story, { top: { valuationFrequency: 'bar', instruments: ['FAST'], calendar: 'WEEKENDS' } }).at(
      -1,
    );
    for (const hour of hours.toSorted((a, b) => a - b)) {
      const at = Date.parse(DATES[0]) + hour * 3_600_000;
      const { positions, cash, value } = stepTo(stepped, at);
      expect(whole).toHavePositions(positions, { at });
      expect(whole).toHaveCash(cash, { at });
      expect(whole).toBeWorth(value, { at });
    }
    expect(stepped.dailyHistory()).toMatchSeries(whole.history());
  });
});
