import { lastAtOrBefore } from '../../base/search.js';
import type { Track } from '../instrument/prices.js';

/** A run's own time, in epoch milliseconds. It never goes back. */
export interface RunTime {
  readonly now: number;
}

/** Follows a track as a run's time moves on, so that reading the latest value costs one comparison. */
export class Cursor {
  #row = -1;
  #value = NaN;
  #nextTime = Infinity;
  readonly #time: RunTime;
  readonly #times: Float64Array;
  readonly #values: Float64Array;
  readonly #resolve: Track['resolve'];

  constructor(time: RunTime, { times, values, resolve }: Track) {
    this.#time = time;
    this.#times = times;
    this.#values = values;
    this.#resolve = resolve;
    if (times.length > 0) this.#nextTime = times[0];
  }

  #advance(): void {
    const times = this.#times;
    const last = times.length - 1;
    let row = this.#row + 1;
    if (row < last && times[row + 1] <= this.#time.now) row = lastAtOrBefore(times, this.#time.now);
    this.#row = row;
    this.#value = this.#values[row];
    this.#nextTime = row < last ? times[row + 1] : Infinity;
  }

  /** The latest known row, or -1. */
  get row(): number {
    if (this.#time.now >= this.#nextTime) this.#advance();
    return this.#row;
  }

  /** The latest known value, or NaN. */
  get value(): number {
    if (this.#time.now >= this.#nextTime) this.#advance();
    if (this.#value !== this.#value && this.#resolve && this.#row >= 0) this.#value = this.#resolve(this.#row);
    return this.#value;
  }
}
