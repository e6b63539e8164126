import { Frame } from 'tenorline';
import { applySlip, availability, categoriesTable, Panel, znScores } from 'tenorline/panel';
import { describe, expect, it } from 'vitest';
import { byDate, panelOf, valuesOf } from './support.js';

const row = (real_date, value, more = {}) => ({ real_date, cid: 'AUD', xcat: 'X', value, ...more });

describe('Panel', () => {
  it('sorts rows, keeps grades and lags where given, and counts an exact repeat once', () => {
    const late = row('2024-01-03', 3, { grading: 2.1, eop_lag: 5 });
    const panel = new Panel([late, row('2024-01-01', null), row('2024-01-02', 2), late]);
    expect(panel.metrics).toEqual(['value', 'grading', 'eop_lag']);
    const none = { grading: null, eop_lag: null };
    expect([...panel.rows()]).toEqual([row('2024-01-01', null, none), row('2024-01-02', 2, none), late]);
  });

  it('keeps every value and grade while its columns grow', () => {
    const dates = Array.from({ length: 300 }, (_, n) => new Date(n * 86_400_000).toISOString().slice(0, 10));
    const rows = dates.flatMap((date, n) =>
      ['A', 'B'].map((cid) => row(date, n, { cid, grading: n > 100 ? n : null })),
    );
    expect([...new Panel(rows).rows()]).toEqual(rows.toSorted((a, b) => a.cid.localeCompare(b.cid)));
  });

  it.each([
    [[row('2024-01-02', 1), row('2024-01-02', 2)], /AUD_X has two rows for 2024-01-02, with 1 and 2/],
    [[row('2024-02-30', 1)], /row 0: "2024-02-30" is not a date/],
    [[row('2024-01-02', '1')], /"value" must be a finite number/],
    [[row('2024-01-02', Infinity)], /"value" must be a finite number/],
    [[row('2024-01-02', 1, { cid: 'A_B' })], /without an underscore/],
    [[{ date: '2024-01-02', cid: 'A', xcat: 'X', value: 1 }], /no "real_date"/],
    [[{ real_date: '2024-01-02', cid: 'A', xcat: 'X', val: 1 }], /no "value"/],
    ['panel.csv', /expected rows/],
  ])('refuses bad rows by name (%#)', (rows, message) => {
    expect(() => new Panel(rows)).toThrow(message);
  });

  it('overwrites a row together with its grade, and leaves the original as it was', () => {
    const base = new Panel([row('2024-01-01', 1, { grading: 1 }), row('2024-01-02', 2, { grading: 1 })]);
    const updated = base.update(new Panel([row('2024-01-02', 9)]));
    expect([...updated.rows()]).toEqual([
      row('2024-01-01', 1, { grading: 1 }),
      row('2024-01-02', 9, { grading: null }),
    ]);
    base.series('AUD_X').values[0] = 99;
    expect(valuesOf(base, 'AUD_X')).toEqual([1, 2]);
  });

  it('goes to a Frame and back', () => {
    const frame = new Frame({ dates: ['2024-01-01', '2024-01-02'], columns: { AUD: [1, null], CAD: [3, 4] } });
    const panel = Panel.fromFrames({ X: frame });
    expect(panel.length).toBe(3);
    expect(panel.rename({ X: 'Y' }).frame('Y').toJSON()).toEqual(frame.toJSON());
  });

  it('names a misspelt category, cid or option', () => {
    const panel = panelOf({ AUD_GROWTH: [1], AUD_CPI: [1] });
    expect(() => znScores(panel, { xcat: 'GROWHT' })).toThrow('Did you mean "GROWTH"?');
    expect(() => znScores(panel, { xcat: 'GROWTH', cids: ['aud'] })).toThrow('Did you mean "AUD"?');
    expect(() => znScores(panel, { xcat: 'GROWTH', min_obs: 3 })).toThrow('Did you mean "minObs"?');
    expect(() => panel.reduce({ blacklist: { AUD: ['2024-02-01', '2024-01-01'] } })).toThrow('before the start');
    expect(() => panel.rename({ CPI: 'GROWTH' })).toThrow('both be named AUD_GROWTH');
  });

  it('says how far behind each series ends', () => {
    const { series } = availability(panelOf({ A_X: [1, 2, 3, 4, 5, 6, 7], B_X: [undefined, 1, 2, null] }));
    expect(series.B_X).toMatchObject({ first: '2024-01-02', last: '2024-01-03', count: 2, daysBehind: 4 });
  });

  it('slips past a weekend, and further than a series is long', () => {
    const slipped = applySlip(panelOf({ A_X: { '2024-01-05': 7 } }), { slip: 2, extendDates: true });
    expect(byDate(slipped, 'A_X')).toEqual({ '2024-01-05': NaN, '2024-01-08': NaN, '2024-01-09': 7 });
  });
});

describe('frequency conversion', () => {
  const monthly = (...values) =>
    Object.fromEntries(['01-15', '02-15', '04-15', '05-15'].map((day, i) => [`2024-${day}`, values[i]]));
  const panel = panelOf({ A_X: monthly(1, 2, 4, 5), A_Y: monthly(10, 20, 40, 50) });
  const lines = ({ dates, columns }) => dates.map((date, i) => [date, columns[0][i], columns[1][i]]);

  it('lags by calendar period, so a gap pairs nothing and the newest feature awaits its target', () => {
    expect(lines(categoriesTable(panel, { xcats: ['X', 'Y'], lag: 1 }))).toEqual([
      ['2024-01-31', NaN, 10],
      ['2024-02-29', 1, 20],
      ['2024-03-29', 2, NaN],
      ['2024-04-30', NaN, 40],
      ['2024-05-31', 4, 50],
      ['2024-06-28', 5, NaN],
    ]);
  });

  it('steps over a gap by row', () => {
    expect(lines(categoriesTable(panel, { xcats: ['X', 'Y'], lag: 1, lagBy: 'row' }))[2]).toEqual([
      '2024-04-30',
      2,
      40,
    ]);
  });

  it('never dates a period before its weekend data', () => {
    const weekend = panelOf({ A_X: { '2024-08-30': 1, '2024-08-31': 2, '1969-12-27': 3 } });
    expect(byDate(weekend.resample('M'), 'A_X')).toEqual({ '1969-12-31': 3, '2024-08-30': 1, '2024-09-30': 2 });
    expect(byDate(weekend.resample('W'), 'A_X')).toEqual({ '1970-01-02': 3, '2024-08-30': 1, '2024-09-06': 2 });
  });
});
