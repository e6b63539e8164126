import { TenorlineError } from '../../base/errors.js';
import { checkArgument, is } from '../../base/options.js';
import { Frame, lendFrame } from '../../series/frame.js';
import { valuesOf, type Series } from '../../series/series.js';
import { TimeIndex } from '../../series/time-index.js';
import { lookAheadOf, markLookAhead } from '../../signals/look-ahead.js';
import { gridOf, hindsightOf, onGrid, resultTrack, type Track } from './track.js';

/** The table, marked as having used later data if there is a reason to. */
export const marked = <Table extends Frame | Series>(table: Table, hindsight: readonly string[]): Table =>
  hindsight.length > 0 ? markLookAhead(table, hindsight.join('; ')) : table;

/** Named tracks side by side, on the dates of any of them. */
export function frameOf(named: readonly (readonly [string, Track])[]): Frame {
  const grid = gridOf(named.map(([, track]) => track));
  const frame = lendFrame(
    TimeIndex.ofDays(grid),
    named.map(([name, track]) => [name, onGrid(track, grid)]),
  );
  return marked(frame, hindsightOf(named.map(([, track]) => track)));
}

/** A track of `xcat` for each column. */
export function tracksOfFrame(xcat: string, frame: Frame): Track[] {
  checkArgument('Panel.fromFrames', `"${xcat}"`, frame, is.instanceOf(Frame));
  if (frame.index.intraday) {
    throw new TenorlineError(
      'INVALID_DATA',
      `A panel holds dates, but ${xcat} has instants. Resample it to "D" first.`,
    );
  }
  const days = new Int32Array(frame.length).map((_, row) => frame.index.day(row));
  return frame.columns.map((cid) => {
    const values = valuesOf(frame.column(cid));
    const infinite = values.findIndex((value) => Math.abs(value) === Infinity);
    if (infinite < 0) return resultTrack(cid, xcat, days, values, lookAheadOf(frame.column(cid))?.split('; ') ?? []);
    throw new TenorlineError('INVALID_DATA', `${cid}_${xcat} is infinite on ${frame.dates[infinite]}.`);
  });
}
