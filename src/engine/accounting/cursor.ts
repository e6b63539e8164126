import { lastAtOrBeforeFrom } from '../../base/search.js';
import type { Track } from '../instrument/prices.js';

/** A run's own time, in epoch milliseconds. It never goes back. */
export interface RunTime {
  readonly now: number;
}

/** Follows a track as a run's time moves on, so that reading the latest value costs one comparison. */
export class Cursor {
  #row = -1;
  #nextTime = -Infinity;

  constructor(
    private readonly time: RunTime,
    private readonly track: Track,
  ) {}

  /** The latest known row, or -1. */
  get row(): number {
    if (this.time.now >= this.#nextTime) {
      const { times } = this.track;
      this.#row = lastAtOrBeforeFrom(times, this.time.now, this.#row);
      this.#nextTime = this.#row + 1 < times.length ? times[this.#row + 1] : Infinity;
    }
    return this.#row;
  }

  /** The latest known value, or NaN. */
  get value(): number {
    const { row } = this;
    return row < 0 ? NaN : this.track.values[row];
  }
}
