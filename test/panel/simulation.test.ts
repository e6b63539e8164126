import { correlation, mean, standardDeviation } from 'tenorline/math';
import {
  generateLines,
  makeBlacklist,
  makeTestPanel,
  simulateAr,
  simulateFlags,
  simulatePanel,
  VintageData,
} from 'tenorline/panel';
import { describe, expect, it } from 'vitest';
import { valuesOf } from './support.js';

describe('simulated panels', () => {
  it('have the mean, spread, persistence and common factor that were asked for', () => {
    const panel = simulatePanel({
      start: '1950-01-02',
      cids: { A: { meanAdd: 1, sdMult: 2 }, B: {} },
      xcats: { X: { meanAdd: 2, sdMult: 1.5, arCoef: 0.5 }, Y: { backCoef: 2 } },
    });
    const x = valuesOf(panel, 'A_X');
    expect(mean(x)).toBeCloseTo(3, 0);
    expect(standardDeviation(x) / 3).toBeCloseTo(1, 1);
    expect(correlation(x.slice(1), x.slice(0, -1))).toBeCloseTo(0.5, 1);
    expect(correlation(valuesOf(panel, 'A_Y'), valuesOf(panel, 'B_Y'))).toBeCloseTo(4 / Math.sqrt(8 * 5), 1);
    expect(standardDeviation(simulateAr(20_000, { sdMult: 2, arCoef: 0.5 })) / 2).toBeCloseTo(1, 1);
  });

  it('keep their values when series or dates are added, and change with the seed', () => {
    const options = { start: '2020-01-01', end: '2020-01-31', cids: ['A'], xcats: ['X'] };
    const wider = simulatePanel({ ...options, end: '2020-06-30', cids: ['0', 'A'] }).reduce({ end: options.end });
    expect(valuesOf(wider, 'A_X')).toEqual(valuesOf(simulatePanel(options), 'A_X'));
    expect(valuesOf(wider, 'A_X')).not.toEqual(valuesOf(simulatePanel({ ...options, seed: 2 }), 'A_X'));
  });

  it('give flags from which the blacklist comes back', () => {
    const blackout = { A_1: ['2020-01-06', '2020-01-08'], A_2: ['2020-02-03', '2020-02-03'] };
    expect(makeBlacklist(simulateFlags({ cids: ['A', 'B'], xcats: ['F'], blackout }), { xcat: 'F' })).toEqual(blackout);
  });

  it('draw plain shapes, upside down on request', () => {
    expect([...generateLines(4, 'inv-linear')]).toEqual([75, 50, 25, 0]);
    expect(new Set(generateLines(400, 'four-bit-sine')).size).toBe(16);
    expect(valuesOf(makeTestPanel({ start: '2024-01-04', end: '2024-01-09', style: 'linear' }), 'GBP_CRY')).toEqual([
      25, 50, 75, 100,
    ]);
  });
});

describe('VintageData', () => {
  const options = { ticker: 'USD_CPI_SA', cutoff: '2020-12-20', numberFirsts: 2, shortest: 3, addedDates: 1 };
  const data = new VintageData(options);

  it('releases and revises on the calendar, with a weekend waiting for Monday', () => {
    expect(data.makeGrade2().map(({ observationDate, releaseDate }) => [observationDate, releaseDate])).toEqual([
      ['2020-09-30', '2020-10-15'],
      ['2020-09-30', '2020-10-30'],
      ['2020-10-31', '2020-11-16'],
      ['2020-10-31', '2020-11-30'],
      ['2020-11-30', '2020-12-15'],
    ]);
    const october = data.makeGrade1().filter(({ observationDate }) => observationDate === '2020-10-31');
    expect(data.makeGrade1()).toHaveLength(3 + 3 + 4);
    expect(october[1].value).not.toBe(october[0].value);
    expect(october[2].value).toBe(october[1].value);
  });

  it('becomes a point-in-time panel with grades and lags', () => {
    const grades = { grading: [3, 1], upgrades: [2] };
    const rows = [...data.toPanel(grades).reduce({ start: '2020-12-14', end: '2020-12-15' }).rows()];
    const vintage = (date) => data.makeGraded(grades).findLast(({ releaseDate }) => releaseDate === date);
    expect(rows).toMatchObject([
      { xcat: 'CPI_SA', value: vintage('2020-11-30').value, grading: 3, eop_lag: 44, mop_lag: 59 },
      { value: vintage('2020-12-15').value, grading: 1, eop_lag: 15, mop_lag: 30 },
    ]);
    expect(() => data.makeGraded({ grading: [1, 3], upgrades: [1] })).toThrow('must improve');
  });

  it('follows its trend and season when there is no noise', () => {
    const last = (more) =>
      new VintageData({ ...options, freq: 'Q', sdAr: 0, trendAr: 8, ...more })
        .makeGrade1()
        .slice(-4)
        .map(({ value }) => value);
    expect(last({})).toEqual([100, 102, 104, 106]);
    const [fourth, first, second, third] = last({ trendAr: 0, seasonal: 5 });
    expect(first < second && second < 100 && 100 < third && third < fourth).toBe(true);
  });
});
