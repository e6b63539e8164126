import { TenorlineError } from '../base/errors.js';
import { isoInstant } from './instants.js';

/**
 * The latest instant that may be read: the simulated time while a strategy runs, otherwise unlimited.
 * Runs are synchronous and restore it when they end, so it guards every market and instrument that a
 * decision can reach, whichever way it got hold of them.
 */
export const clock = { now: Infinity };

export function withClockAt<T>(time: number, read: () => T): T {
  const outer = clock.now;
  clock.now = time;
  try {
    return read();
  } finally {
    clock.now = outer;
  }
}

/**
 * Runs `read` with the look-ahead guard lifted, to work something out over all the data at once.
 * It is then up to the caller that each result uses only what was known at its time.
 */
export function withHindsight<T>(read: () => T): T {
  return withClockAt(Infinity, read);
}

/** Returns `time`, or throws if the clock has not reached it. */
export function requirePast(time: number, subject: string): number {
  if (time <= clock.now) return time;
  throw new TenorlineError(
    'LOOK_AHEAD',
    `${subject} was asked for at ${isoInstant(time)}, but the clock is at ${isoInstant(clock.now)}. ` +
      'Ask for an earlier time, or give none to get the latest value.',
  );
}
