// What makes the ranking of a sweep less than it seems.
import { remember } from '../base/memo.js';
import { DAY_MS, isoDate } from '../time/dates.js';
import { sameHistory, type Outcome, type Success } from './outcome.js';
import { keyOf, type Params } from './space.js';

interface Finished {
  readonly params: Params;
  readonly outcome: Success;
}

/** Whether variants that differ in this parameter alone exist, and are all alike. */
function isInert(runs: readonly Finished[], name: string): boolean {
  const firsts = new Map<string, Success>();
  const alike = runs.every(({ params, outcome }) =>
    sameHistory(
      outcome,
      remember(firsts, keyOf({ ...params, [name]: 0 }), () => outcome),
    ),
  );
  return alike && firsts.size < runs.length;
}

function unequalSpans(runs: readonly Finished[]): string[] {
  return (['start', 'end'] as const).flatMap((edge) => {
    const stamps = runs.map(({ outcome }) => outcome.stamps.at(edge === 'start' ? 0 : -1) ?? NaN);
    const [first, last] = [Math.min, Math.max].map((pick) => stamps.reduce((a, b) => pick(a, b), stamps[0]) / DAY_MS);
    // A few days are no more than a difference of holidays.
    if (!(last - first > 5)) return [];
    return `The variants ${edge} on dates from ${isoDate(first)} to ${isoDate(last)}, so their scores cover different periods.`;
  });
}

export function doubtsAbout(runs: readonly { readonly params: Params; readonly outcome: Outcome }[]): string[] {
  const finished = runs.filter((run): run is Finished => !('error' in run.outcome));
  const inert = Object.keys(finished[0]?.params ?? {}).filter((name) => isInert(finished, name));
  return [
    ...inert.map((name) => `"${name}" made no difference to any variant. Check that the strategy reads it.`),
    ...unequalSpans(finished),
  ];
}
