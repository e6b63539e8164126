import { TenorlineError } from '../../base/errors.js';
import { checkArgument, is } from '../../base/options.js';
import { Frame, lendFrame } from '../../series/frame.js';
import { valuesOf } from '../../series/series.js';
import { TimeIndex } from '../../series/time-index.js';
import { gridOf, onGrid, resultTrack, type Track } from './track.js';

/** Named tracks side by side, on the dates of any of them. */
export function frameOf(named: readonly (readonly [string, Track])[]): Frame {
  const grid = gridOf(named.map(([, track]) => track));
  return lendFrame(
    TimeIndex.ofDays(grid),
    named.map(([name, track]) => [name, onGrid(track, grid)]),
  );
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
    if (infinite < 0) return resultTrack(cid, xcat, days, values, []);
    throw new TenorlineError('INVALID_DATA', `${cid}_${xcat} is infinite on ${frame.dates[infinite]}.`);
  });
}
