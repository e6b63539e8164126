import { asStrategy } from '../analytics/sources.js';
import { shortedIn } from '../analytics/journal.js';
import type { Instrument } from '../engine/instrument/instrument.js';

/** Each of these and all that they have traded, at any depth. */
export function instrumentsIn(roots: readonly Instrument[]): Instrument[] {
  const found = new Set(roots);
  for (const instrument of found) {
    for (const traded of asStrategy(instrument)?.ledger.instruments() ?? []) found.add(traded);
  }
  return [...found];
}

/** The ticker as the user wrote it, or a made-up name without its fingerprint. */
function plainName(instrument: Instrument): string {
  const ordered = shortedIn(instrument);
  if (ordered) return `${plainName(ordered)} (short)`;
  if (!asStrategy(instrument)) return instrument.name;
  const short = asStrategy(instrument)!.direction === 'short' ? ' (short)' : '';
  return (
    instrument.options.ticker ?? instrument.name.replace(/ [0-9A-F]{8}(?= )/, '').replace(/ STRATEGY$/, '') + short
  );
}

/** Gives the label to show for a registered name: the plain one, unless two would share it. */
export function labeller(roots: readonly Instrument[]): (name: string) => string {
  const labels = new Map(instrumentsIn(roots).map((instrument) => [instrument.name, plainName(instrument)]));
  const uses = new Map<string, number>();
  for (const label of labels.values()) uses.set(label, (uses.get(label) ?? 0) + 1);
  return (name) => (uses.get(labels.get(name) ?? '') === 1 ? labels.get(name)! : name);
}

/** Numbers the labels that repeat. */
export const toldApart = (labels: readonly string[]): string[] =>
  labels.map((label, i) => (labels.indexOf(label) === i ? label : `${label} (${i + 1})`));
