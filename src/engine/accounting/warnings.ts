import { TenorlineError } from '../../base/errors.js';
import { DAY_MS } from '../../time/dates.js';
import { isoInstant } from '../../time/instants.js';

/** Longer than any ordinary run of holidays. */
const DOUBTFUL_AGE_DAYS = 7;

/** What a run finds doubtful, each matter once. */
export class Warnings {
  /** A value older than this many milliseconds must go through `stale`. */
  readonly freshFor: number = NaN;
  readonly #messages = new Map<string, string>();

  constructor(private readonly maxStaleDays = 35) {
    this.freshFor = Math.min(DOUBTFUL_AGE_DAYS + 0.5, maxStaleDays + 0.5) * DAY_MS;
  }

  get all(): string[] {
    return [...this.#messages.values()];
  }

  has(matter: string): boolean {
    return this.#messages.has(matter);
  }

  add(message: string, matter = message): void {
    if (!this.#messages.has(matter)) this.#messages.set(matter, message);
  }

  /** Warns of an old price or rate, and refuses one past the limit. */
  stale(subject: string, knownAt: number, usedAt: number): void {
    const days = Math.round((usedAt - knownAt) / DAY_MS);
    if (days <= this.maxStaleDays && this.has(subject)) return;
    const fact = `${subject} was ${days} days old at ${isoInstant(usedAt)}`;
    if (days <= this.maxStaleDays) return this.add(`${fact}, and was used as it stood.`, subject);
    throw new TenorlineError(
      'STALE_PRICE',
      `${fact}, past the limit of ${this.maxStaleDays}. ` +
        'Add data, end the strategy or the holding earlier, or raise the environment\'s "maxStaleDays".',
    );
  }
}
