// V8 inlines a callback only into a loop that has called no other. So each piece of deciding code gets its own copy
// of the loop over bars, and is inlined whatever ran before it.
import { remember } from '../../base/memo.js';

/** A run's time, and the instant before which nothing else is due. */
interface Pace {
  now: number;
  readonly horizon: number;
}

/**
 * Decides at one of `times` after the other, for as long as nothing else is due. Returns the row still to come.
 * It is copied as text, so it may use nothing but its arguments.
 */
function decideUntilInterrupted<Decision>(
  decide: (decision: Decision) => unknown,
  decision: Decision,
  inspectResult: (result: unknown) => void,
  times: Float64Array,
  first: number,
  pace: Pace,
  clock: { now: number },
): number {
  const rows = times.length;
  let row = first | 0;
  for (;;) {
    const result = decide(decision);
    if (result !== undefined) inspectResult(result);
    if (++row === rows || times[row] >= pace.horizon) return row;
    clock.now = pace.now = times[row];
  }
}

type Loop = typeof decideUntilInterrupted;

/** A copy starts out uncompiled, which fewer decisions than this would not repay. */
const FEWEST_DECISIONS = 1000;
const MOST_COPIES = 1000;
const copies = new Map<string, Loop>();
let copiesMade = 0;
let copiesWork: boolean | undefined;

function copyOfLoop(): Loop {
  // V8 would take two equal texts for one function.
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- the text is the loop above, and nothing of a user's
  return (new Function(`return ${String(decideUntilInterrupted)} // ${++copiesMade}`) as () => Loop)();
}

/** False where making code is forbidden, or a tool such as a coverage counter has tied the loop to its module. */
function tryCopy(): boolean {
  const [pace, skip] = [{ now: NaN, horizon: Infinity }, (): number => 0];
  try {
    return copyOfLoop()(skip, undefined, skip, Float64Array.of(1, 2), 0, pace, pace) === 2;
  } catch {
    return false;
  }
}

/** The loop in which to call `decide` so many times. */
export function loopFor(decide: (decision: never) => unknown, decisions: number): Loop {
  if (decisions < FEWEST_DECISIONS || !(copiesWork ??= tryCopy())) return decideUntilInterrupted;
  if (copies.size === MOST_COPIES) copies.clear();
  return remember(copies, Function.prototype.toString.call(decide), copyOfLoop);
}
