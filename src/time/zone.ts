import { IANAZone } from 'luxon';
import { quote, TenorlineError } from '../base/errors.js';
import { remember } from '../base/memo.js';
import { DAY_MS, type Day } from './dates.js';

/** A span short enough to hold at most one clock change. Offsets are in milliseconds east of UTC. */
interface Span {
  readonly before: number;
  readonly changeAt: number;
  readonly after: number;
}

const SPAN_MS = 16 * DAY_MS;
const zones = new Map<string, Zone>();

/** A time zone on integers. Offsets come from luxon once per span, because each look-up there is slow. */
export class Zone {
  readonly #spans = new Map<number, Span>();
  readonly #rules: IANAZone;
  /** Wall-clock times, last asked about, that are over a day from any clock change. */
  #steadyFrom = NaN;
  #steadyUntil = NaN;
  #steadyOffset = NaN;
  #lastIndex = NaN;
  #lastSpan: Span | undefined = undefined;

  private constructor(readonly name: string) {
    this.#rules = IANAZone.create(name);
  }

  static of(name: string): Zone {
    return remember(zones, name, () => {
      if (typeof name === 'string' && IANAZone.isValidZone(name)) return new Zone(name);
      throw new TenorlineError('UNKNOWN_NAME', `${quote(name)} is not an IANA time zone such as "Europe/London".`);
    });
  }

  #measure(index: number): Span {
    const offset = (time: number): number => Math.round(this.#rules.offset(time) * 60_000);
    let low = index * SPAN_MS;
    let high = low + SPAN_MS;
    const before = this.#spans.get(index - 1)?.after ?? offset(low);
    const after = offset(high);
    while (before !== after && high - low > 1000) {
      const middle = low + Math.floor((high - low) / 2000) * 1000;
      if (offset(middle) === before) low = middle;
      else high = middle;
    }
    const span = { before, changeAt: high, after };
    this.#spans.set(index, span);
    return span;
  }

  offsetAt(time: number): number {
    const index = Math.floor(time / SPAN_MS);
    if (index !== this.#lastIndex) {
      this.#lastSpan = this.#spans.get(index) ?? this.#measure(index);
      this.#lastIndex = index;
    }
    const span = this.#lastSpan!;
    return time < span.changeAt ? span.before : span.after;
  }

  /** The local date of an instant. */
  dayAt(time: number): Day {
    return Math.floor((time + this.offsetAt(time)) / DAY_MS);
  }

  /** The instant of a wall-clock time. One that is skipped or repeated takes the offset from before the change. */
  instant(day: Day, timeOfDayMs: number): number {
    const wall = day * DAY_MS + timeOfDayMs;
    if (wall >= this.#steadyFrom && wall < this.#steadyUntil) return wall - this.#steadyOffset;
    const index = Math.floor(wall / SPAN_MS);
    const { before, after } = this.#spans.get(index) ?? this.#measure(index);
    if (before === after) {
      this.#steadyFrom = index * SPAN_MS + DAY_MS;
      this.#steadyUntil = (index + 1) * SPAN_MS - DAY_MS;
      this.#steadyOffset = before;
    }
    const early = this.offsetAt(wall - DAY_MS);
    if (this.offsetAt(wall - early) === early) return wall - early;
    const late = this.offsetAt(wall + DAY_MS);
    return this.offsetAt(wall - late) === late ? wall - late : wall - early;
  }

  /** The last millisecond of a local date. */
  endOfDay(day: Day): number {
    return this.instant(day + 1, 0) - 1;
  }
}
