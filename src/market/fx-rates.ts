import { TenorlineError } from '../base/errors.js';
import { remember } from '../base/memo.js';
import { takeRows } from '../series/columns.js';
import { TimeIndex } from '../series/time-index.js';
import type { DataPoint } from '../time/data-point.js';
import { isoInstant } from '../time/instants.js';
import { indexOf, knownTimes, type DatasetStore } from './dataset.js';

/** A rate through time: units of one currency per unit of another. */
export interface FxTrack {
  readonly index: TimeIndex;
  /** When each value becomes known. */
  readonly times: Float64Array;
  readonly values: Float64Array;
  /** When the oldest quote behind each value became known. */
  readonly quotedAt: Float64Array;
}

export function missingFx(from: string, to: string, time: number): TenorlineError {
  const when = Number.isFinite(time) ? ` at ${isoInstant(time)}` : '';
  return new TenorlineError(
    'MISSING_FX',
    `No FX rate for ${from}${to} is known${when}. Add one with market.addFx("${from}${to}", …), its inverse or a cross.`,
  );
}

/** The product of two rates, from the first instant at which both are known. */
function cross(a: FxTrack, b: FxTrack): FxTrack {
  const [left, right] = [a, b].map(({ times }) => TimeIndex.ofStamps(times, true));
  const joined = left.join(right);
  const start = joined.stamps.findIndex((time) => time >= a.times[0] && time >= b.times[0]);
  const instants = joined.slice(start < 0 ? joined.length : start, joined.length);
  const [rowsA, rowsB] = [left.rowsFor(instants, true), right.rowsFor(instants, true)];
  const times = instants.stamps;
  const sameDates = !a.index.intraday && !b.index.intraday;
  const dates = times.map((_, i) => Math.max(a.index.stamps[rowsA[i]], b.index.stamps[rowsB[i]]));
  const oneADay = sameDates && dates.every((date, i) => i === 0 || date > dates[i - 1]);
  const valuesB = takeRows(b.values, rowsB);
  return {
    index: oneADay ? TimeIndex.ofStamps(dates, false) : instants,
    times,
    values: takeRows(a.values, rowsA).map((value, i) => value * valuesB[i]),
    quotedAt: times.map((_, i) => Math.min(a.quotedAt[rowsA[i]], b.quotedAt[rowsB[i]])),
  };
}

/** Any pair from the quoted ones: direct, inverse, or crossed by the shortest route, through USD where there is a choice. */
export class FxRates {
  readonly #tracks = new Map<string, FxTrack>();

  constructor(private readonly store: DatasetStore) {}

  forget(): void {
    this.#tracks.clear();
  }

  #quoted(from: string, to: string): FxTrack {
    const direct = this.store.find('fx', from + to);
    const dataset = direct ?? this.store.get('fx', to + from);
    const index = indexOf(dataset);
    const times = knownTimes(index, dataset.meta.dataPoint as DataPoint | undefined);
    const { values } = dataset.columns;
    return { index, times, values: direct ? values : values.map((value) => 1 / value), quotedAt: times };
  }

  #route(from: string, to: string): string[] | undefined {
    const pairs = this.store.keys('fx');
    const routes = new Map([[from, [from]]]);
    for (const [currency, route] of routes) {
      const next = pairs.flatMap((pair) =>
        pair.startsWith(currency) ? [pair.slice(3)] : pair.endsWith(currency) ? [pair.slice(0, 3)] : [],
      );
      for (const other of next.sort((a, b) => Number(b === 'USD') - Number(a === 'USD')))
        remember(routes, other, () => [...route, other]);
    }
    return routes.get(to);
  }

  /** Units of `to` per unit of `from`. Undefined if no quotes link the two. */
  track(from: string, to: string): FxTrack | undefined {
    const known = this.#tracks.get(from + to);
    if (known) return known;
    const route = this.#route(from, to);
    if (!route || route.length < 2) return undefined;
    const track = route
      .slice(1)
      .map((currency, i) => this.#quoted(route[i], currency))
      .reduce(cross);
    this.#tracks.set(from + to, track);
    return track;
  }
}
