import { ScheduleDates } from 'tenorline';
import { ScriptedStrategy, testEnvironment } from 'tenorline/testing';
import 'tenorline/testing/vitest';
import { expect, it } from 'vitest';
import { flat, march, scripted, stock } from './support.js';

it('T1: daily events keep their local times across daylight saving', () => {
  testEnvironment({ startDate: march(7), bars: { A: flat(1, 3) } });
  const fired = [];
  const script = (timeline) => {
    timeline.every('1BD', ({ time }) => fired.push(`London ${time}`), { time: '16:00', timezone: 'Europe/London' });
    timeline.every('1BD', ({ time }) => fired.push(`New York ${time}`), {
      time: '09:30',
      timezone: 'America/New_York',
    });
  };
  new ScriptedStrategy({ currency: 'USD', startDate: march(7), script }).build();
  expect(fired).toEqual([
    'New York 2024-03-08T14:30:00Z',
    'London 2024-03-08T16:00:00Z',
    'New York 2024-03-11T13:30:00Z',
    'London 2024-03-11T16:00:00Z',
  ]);
});

it('T3: a half day closes early, and still counts', () => {
  const bars = { A: { open: [10, 11, 13], close: [10, 12, 14] } };
  testEnvironment({ startDate: '2024-11-27', bars });
  const a = stock('A');
  const fired = [];
  const script = (timeline) => {
    const friday = new ScheduleDates({ dates: ['2024-11-29'] });
    timeline.every(friday, ({ time }) => fired.push(time), { session: a.session, time: 'close', before: '10 minutes' });
    timeline.onBar(a, ({ time }) => fired.push(`bar ${time}`));
    timeline.at('2024-11-29T14:00-05:00', ({ orders }) => orders.trade(a, 1));
  };
  const strategy = new ScriptedStrategy({ currency: 'USD', startDate: '2024-11-27', script });
  expect(strategy.history().dates).toEqual(['2024-11-27', '2024-11-29', '2024-12-02']);
  expect(fired.slice(1, 3)).toEqual(['2024-11-29T17:50:00Z', 'bar 2024-11-29T18:00:00Z']);
  expect(strategy).toHaveFills([{ date: '2024-12-02', price: 13 }]);
});

it('T4: events run in time order, data or no data', () => {
  testEnvironment({ bars: { A: { times: ['2024-03-05T00:00Z', '2024-03-05T10:00Z'], close: [1, 2] } } });
  const a = stock('A');
  const seen = [];
  scripted({ '2024-03-05T01:00Z': ({ time, market }) => seen.push(time, market.price(a)) }).build();
  expect(seen).toEqual(['2024-03-05T01:00:00Z', 1]);
});

it.each([
  ['a missing value', [20, NaN, 26]],
  ['no row', { dates: [march(4), march(6)], close: [20, 26] }],
])('T5: different holidays, with %s', (_, B) => {
  testEnvironment({ bars: { A: [10, 11, 12], B } });
  const [a, b] = [stock('A'), stock('B')];
  const holder = scripted(
    { [march(4)]: ({ orders }) => [orders.trade(a, 1), orders.trade(b, 1)] },
    { initialCash: 30 },
  );
  expect(holder.history()).toMatchSeries([30, 31, 38]);
  expect(scripted({ [march(5)]: ({ orders }) => orders.trade(b, 1) })).toHaveFills([{ date: march(6), price: 26 }]);
});
