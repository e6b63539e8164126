import { closeSync, mkdtempSync, openSync, rmSync, statSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadMarket } from 'tenorline/io';
import { randomBars, weekdayStamp } from '../data.js';

// One cold load, as a user meets it, so that the peak of memory is that of one load.
export const warmups = 0;
export const runs = 1;

const CHUNK = 10_000;

/** Times the loading of a file of one-minute bars into a market. */
export function prepare(rows = 1_000_000) {
  const folder = mkdtempSync(join(tmpdir(), 'tenorline-bench-'));
  process.on('exit', () => rmSync(folder, { recursive: true }));
  const file = join(folder, 'X.csv');
  const { open, close } = randomBars({ seed: 1, bars: rows, scale: 2 ** 23, drift: 0 });
  const line = (row) => {
    const time = new Date(weekdayStamp(Math.floor(row / 390)) + (870 + (row % 390)) * 60_000);
    const prices = [open[row], Math.max(open[row], close[row]), Math.min(open[row], close[row]), close[row]];
    return `${time.toISOString().slice(0, 19)}Z,${prices.map((price) => price.toFixed(4))},${100 + (row % 9973)}\n`;
  };
  const handle = openSync(file, 'w');
  writeSync(handle, 'timestamp,open,high,low,close,volume\n');
  for (let first = 0; first < rows; first += CHUNK) {
    writeSync(handle, Array.from({ length: Math.min(CHUNK, rows - first) }, (_, i) => line(first + i)).join(''));
  }
  closeSync(handle);
  return () => {
    const { stamps, columns } = loadMarket(file, { stamp: 'start' }).dataset('bars', 'X');
    return { rows: stamps.length, fileMB: Math.round(statSync(file).size / 1e6), lastClose: columns.close.at(-1) };
  };
}
