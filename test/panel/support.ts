import { Panel } from 'tenorline/panel';

/** Weekdays from Monday 2024-01-01. */
export const weekday = (n) => new Date(Date.UTC(2024, 0, 1 + n + 2 * Math.floor(n / 5))).toISOString().slice(0, 10);

/** By ticker: values on consecutive weekdays (undefined is no row), or values by date. */
export function panelOf(series) {
  return new Panel(
    Object.entries(series).flatMap(([ticker, given]) => {
      const [cid, ...rest] = ticker.split('_');
      const pairs = Array.isArray(given) ? given.map((value, n) => [weekday(n), value]) : Object.entries(given);
      return pairs
        .filter(([, value]) => value !== undefined)
        .map(([real_date, value]) => ({ real_date, cid, xcat: rest.join('_'), value }));
    }),
  );
}

export const valuesOf = (panel, ticker) => [...panel.series(ticker).values];
export const byDate = (panel, ticker) => Object.fromEntries(panel.series(ticker));
