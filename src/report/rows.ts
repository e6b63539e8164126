import { Frame } from '../series/frame.js';
import { valuesOf, type Series } from '../series/series.js';

/** One point of a chart. Names are values here, never field names, in which vega reads dots and brackets as paths. */
export interface TimeRow {
  /** Epoch milliseconds. Draw it with `TIME_AXIS`. */
  readonly time: number;
  readonly name: string;
  /** Null where it is missing, which breaks a line. */
  readonly value: number | null;
}

/** The coarsest form that says which tick it is. */
const TICK_FORMAT =
  "datum.value % 60000 ? '%H:%M:%S' : datum.value % 86400000 ? '%H:%M' : utcdate(datum.value) > 1 ? '%-d %b' : " +
  "utcmonth(datum.value) > 0 ? '%b %Y' : '%Y'";

/** The encoding of `TimeRow.time`, in UTC so that it does not depend on the host. */
export const TIME_AXIS = {
  field: 'time',
  type: 'temporal',
  scale: { type: 'utc' },
  title: null,
  axis: { tickCount: { expr: 'max(3, width / 100)' }, labelExpr: `utcFormat(datum.value, ${TICK_FORMAT})` },
};

/** At most `limit` rows that draw like all of them: the first, the last, and each stretch's lowest and highest. */
export function thin(values: Float64Array, limit = 1500): number[] {
  if (values.length <= limit) return Array.from(values, (_, row) => row);
  const stretches = Math.max(1, Math.floor((limit - 2) / 2));
  const kept = new Set([0, values.length - 1]);
  for (let stretch = 0; stretch < stretches; stretch++) {
    let low = Math.floor((stretch * values.length) / stretches);
    let high = low;
    for (let row = low, end = Math.floor(((stretch + 1) * values.length) / stretches); row < end; row++) {
      if (values[row] < values[low] || Number.isNaN(values[low])) low = row;
      if (values[row] > values[high] || Number.isNaN(values[high])) high = row;
    }
    kept.add(low).add(high);
  }
  return [...kept].sort((a, b) => a - b);
}

export const columnsOf = (data: Series | Frame): Series[] =>
  data instanceof Frame ? data.columns.map((name) => data.column(name)) : [data];

/** A table in long form, each column thinned to `limit` points. */
export function timeRows(data: Series | Frame, limit?: number): TimeRow[] {
  return columnsOf(data).flatMap((series) => {
    const values = valuesOf(series);
    return thin(values, limit).map((row) => ({
      time: series.index.stamps[row],
      name: series.name ?? 'value',
      value: Number.isFinite(values[row]) ? values[row] : null,
    }));
  });
}
