import { remember } from '../base/memo.js';
import type { JournalEntry } from '../engine/accounting/records.js';
import type { Instrument } from '../engine/instrument/instrument.js';
import type { Strategy } from '../engine/strategy.js';
import { asStrategy } from './sources.js';

/** The strategy that was ordered, if `held` is the opposite version that stands for a short of it. */
export function shortedIn(held: Instrument): Strategy | undefined {
  const child = asStrategy(held);
  const suffix = ` ${child?.direction.toUpperCase()} STRATEGY`;
  if (!child?.name.endsWith(suffix)) return undefined;
  const ordered = child.opposite();
  return child.name === ordered.name.replace(/ STRATEGY/, '').toUpperCase() + suffix ? ordered : undefined;
}

/** The name that a holding goes by, the same for a strategy held long or short. */
export const nameOf = (held: Instrument): string => (shortedIn(held) ?? held).name;

/** An entry with its instant, in epoch milliseconds, and the instrument that it names. */
export interface Posting {
  readonly entry: JournalEntry;
  readonly time: number;
  readonly instrument: Instrument | undefined;
}

export function* postingsOf({ ledger }: Strategy): Generator<Posting, void> {
  const instruments = new Map<string, Instrument>();
  let [stamp, time] = ['', NaN];
  for (const entry of ledger.scan()) {
    const name = entry.instrument;
    if (entry.time !== stamp) time = Date.parse((stamp = entry.time));
    yield {
      entry,
      time,
      instrument: name === undefined ? name : remember(instruments, name, () => ledger.instrument(name)),
    };
  }
}
