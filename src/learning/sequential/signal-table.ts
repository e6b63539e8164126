import { firstAtOrAfter } from '../../base/search.js';
import { blackSpans, type Blacklist } from '../../panel/data/filter.js';
import { periodEnd, weekdays, type Frequency } from '../../panel/data/periods.js';
import { resultTrack, type Track } from '../../panel/data/track.js';
import { isoDate, type Day } from '../../time/dates.js';
import { cidGroups, rowsByGroup } from '../table.js';
import type { Forecasts } from './panel-data.js';

export interface Prediction {
  readonly name: string;
  readonly cid: string;
  /** When it was made: the end of the period before the one that it predicts. */
  readonly date: string;
  readonly value: number;
  /** The target, if there is any data on it. */
  readonly actual?: number;
  /** It is the signal in force on the last date of the data. */
  readonly live: boolean;
}

/** The signal to trade now. */
export interface LiveSignal {
  readonly name: string;
  readonly cid: string;
  /** When it was made. */
  readonly date: string;
  readonly value: number;
  /** If the data ends inside a period: what the same model makes of that period's features so far. */
  readonly provisional?: number;
}

export interface Signals {
  readonly tracks: readonly Track[];
  readonly predictions: readonly Prediction[];
  readonly live: readonly LiveSignal[];
}

export interface SignalSettings {
  readonly name: string;
  readonly freq: Frequency;
  readonly lastDay: Day;
  readonly carryPeriods: number;
  readonly blacklist?: Blacklist;
  readonly hindsight: readonly string[];
}

/** Spreads `values`, one per forecast row, over weekdays. A NaN ends the signal before it. */
export function signalsFrom(
  { x, periods, actual }: Forecasts,
  values: Float64Array,
  settings: SignalSettings,
): Signals {
  const { name, freq, lastDay, carryPeriods, blacklist, hindsight } = settings;
  const madeOn = periods.map((period) => periodEnd(period, freq));
  const grid = weekdays(madeOn[0], lastDay);
  const cids = cidGroups(x);
  const liveRows = new Set<number>();
  const live: LiveSignal[] = [];
  const tracks = rowsByGroup(cids).map((rows, group) => {
    const cid = cids.keys[group];
    // The row whose signal is in force on each weekday.
    const inForce = new Int32Array(grid.length).fill(-1);
    const hold = (row: number, from: Day, until: Day): unknown =>
      inForce.fill(row, firstAtOrAfter(grid, from), firstAtOrAfter(grid, until));
    for (const row of rows) hold(row, madeOn[row], periodEnd(periods[row] + carryPeriods + 1, freq));
    for (const [first, last] of blackSpans(blacklist, cid)) hold(-1, first, last + 1);

    const today = inForce[grid.length - 1];
    const newest = rows[rows.length - 1];
    if (Number.isFinite(values[today])) {
      const unfinished = madeOn[newest] > lastDay && Number.isFinite(values[newest]);
      const signal = { name, cid, date: isoDate(madeOn[today]), value: values[today] };
      live.push(Object.freeze(unfinished ? { ...signal, provisional: values[newest] } : signal));
      liveRows.add(today);
    }
    const daily = new Float64Array(grid.length).map((_, i) => (inForce[i] < 0 ? NaN : values[inForce[i]]));
    return resultTrack(cid, name, grid, daily, hindsight);
  });

  const predictions: Prediction[] = [];
  values.forEach((value, row) => {
    if (Number.isNaN(value) || madeOn[row] > lastDay) return;
    const made = { name, cid: cids.keys[cids.ofRow[row]], date: isoDate(madeOn[row]), value, live: liveRows.has(row) };
    predictions.push(Object.freeze(Number.isNaN(actual[row]) ? made : { ...made, actual: actual[row] }));
  });
  return { tracks, predictions, live };
}
