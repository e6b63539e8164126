import { isoDate, toDay } from 'tenorline';
import { FeatureTable, LinearRegression, makeScorer, r2, RollingKFoldPanelSplit } from 'tenorline/learning';
import { Random } from 'tenorline/math';
import { expect } from 'vitest';

/** A table of these columns: `width` cids on each of consecutive days. */
export function tableOf(columns, width = 1) {
  const rows = Array.from(Object.values(columns)[0], (_, row) => row);
  return new FeatureTable({
    cids: rows.map((row) => `C${row % width}`),
    dates: rows.map((row) => isoDate(toDay('2020-01-01') + Math.floor(row / width))),
    columns,
  });
}

export function normals(length, seed) {
  const random = new Random(seed);
  return Array.from({ length }, () => random.normal());
}

/** `count` weekdays from Monday 2018-01-01, each `step` weekdays after the last. */
export const weekdays = (count, step = 1) =>
  Array.from({ length: count }, (_, i) => isoDate(toDay('2018-01-01') + i * step + 2 * Math.floor((i * step) / 5)));

/** The last weekday of each month from January 2018. */
export const monthEnds = (count) =>
  Array.from({ length: count }, (_, month) => {
    const end = new Date(Date.UTC(2018, month + 1, 0));
    while (end.getUTCDay() % 6 === 0) end.setUTCDate(end.getUTCDate() - 1);
    return end.toISOString().slice(0, 10);
  });

export const CIDS = ['AUD', 'CAD', 'CHF', 'EUR'];

/** Random features A and B, and XR = 1 + 2 A - B of the date `lag` before, plus `noise` times a normal draw. */
export function plantedRows(dates, { lag = 1, noise = 0, seed = 1 } = {}) {
  return CIDS.flatMap((cid, c) => {
    const [a, b, e] = [0, 1, 2].map((k) => normals(dates.length, 100 * seed + 10 * c + k));
    return dates.flatMap((real_date, t) => [
      { real_date, cid, xcat: 'A', value: a[t] },
      { real_date, cid, xcat: 'B', value: b[t] },
      { real_date, cid, xcat: 'XR', value: 1 + 2 * (a[t - lag] ?? 0) - (b[t - lag] ?? 0) + noise * e[t] },
    ]);
  });
}

export const XCATS = ['A', 'B', 'XR'];

export const PLAIN_SEARCH = {
  models: { ols: new LinearRegression() },
  scorers: { r2: makeScorer(r2) },
  innerSplitters: { rolling: new RollingKFoldPanelSplit({ nSplits: 2 }) },
};

export const valueIn = (rows, cid, xcat, date) =>
  [...rows].find((row) => row.cid === cid && row.xcat === xcat && row.real_date === date)?.value;

export const closeTo = (values, digits = 8) => values.map((value) => expect.closeTo(value, digits));
