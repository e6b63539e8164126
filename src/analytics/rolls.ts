import type { Strategy } from '../engine/strategy.js';
import { postingsOf, type Posting } from './journal.js';

export interface MarkedPosting extends Posting {
  /** The order said so; or one future was reduced as another of its root was added to, on the same side. */
  readonly roll: boolean;
}

/** Marks the rolls among the postings of one instant, and moves `held` on past them. */
function marked(postings: readonly Posting[], held: Map<string, number>): MarkedPosting[] {
  const moves = postings.map(({ entry: { kind, units }, instrument }) => {
    if (units === 0 || instrument?.settlement !== 'margined' || instrument.group === undefined) return undefined;
    const { name, group } = instrument;
    const before = held.get(name) ?? 0;
    const after = Math.abs(before + units) > 1e-9 * Math.abs(units) ? before + units : 0;
    held.set(name, after);
    if (kind !== 'trade' || before * after < 0) return undefined;
    return { name, market: `${group} ${Math.sign(before + after)}`, adds: Math.abs(after) > Math.abs(before) };
  });
  return postings.map(({ entry, time, instrument }, i) => {
    const move = moves[i];
    const paired =
      move &&
      moves.some((other) => other?.market === move.market && other.name !== move.name && other.adds !== move.adds);
    return { entry, time, instrument, roll: entry.roll || paired === true };
  });
}

/** A strategy's postings, each saying whether it is part of a roll. */
export function* postingsWithRolls(strategy: Strategy): Generator<MarkedPosting, void> {
  const held = new Map<string, number>();
  let instant: Posting[] = [];
  for (const posting of postingsOf(strategy)) {
    if (instant.length > 0 && posting.time !== instant[0].time) {
      yield* marked(instant, held);
      instant = [];
    }
    instant.push(posting);
  }
  yield* marked(instant, held);
}
