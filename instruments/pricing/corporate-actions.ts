import { withHindsight, type Instrument } from 'tenorline';
import { Stock } from '../stock.js';

interface Action {
  /** Epoch milliseconds. */
  readonly time: number;
  readonly ratio: number;
  readonly dividend: number;
}

const DAY_MS = 86_400_000;
/** A little short of a year, so that a dividend and the same one a year later are seldom both counted. */
const YEAR_MS = 362 * DAY_MS;
const known = new WeakMap<Instrument, readonly Action[]>();

function actionsOf(instrument: Instrument): readonly Action[] {
  if (!(instrument instanceof Stock)) return [];
  if (known.has(instrument)) return known.get(instrument)!;
  const { env, options, session } = instrument;
  const { stamps, intraday, columns } = withHindsight(() => env.market.dataset('bars', options.bars ?? options.ticker));
  const { split, dividend } = columns as Partial<typeof columns>;
  const actions: Action[] = [];
  for (let row = 0; (split ?? dividend) && row < stamps.length; row++) {
    const [ratio, cash] = [split?.[row] || 1, dividend?.[row] || 0];
    if (ratio === 1 && cash === 0) continue;
    const time = intraday ? (stamps[row - 1] ?? stamps[row] - DAY_MS) + 1 : session.openOn(stamps[row] / DAY_MS);
    actions.push({ time, ratio, dividend: cash });
  }
  known.set(instrument, actions);
  return actions;
}

/** The shares that one share at `from` has become by `to`. */
export function splitRatio(instrument: Instrument, from: number, to: number): number {
  return actionsOf(instrument).reduce(
    (shares, { time, ratio }) => (time > from && time <= to ? shares * ratio : shares),
    1,
  );
}

/** The dividends of the year up to `time`, per share as it is then. */
export function trailingDividends(instrument: Instrument, time: number): number {
  const recent = actionsOf(instrument).filter((one) => one.time > time - YEAR_MS && one.time <= time);
  return recent.reduce((sum, { ratio, dividend }) => sum / ratio + dividend, 0);
}
