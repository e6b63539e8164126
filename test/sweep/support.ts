import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const fixture = (name) => fileURLToPath(new URL(`./fixtures/${name}`, import.meta.url));

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'tenorline-sweep-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export const jsonLines = (file) =>
  readFileSync(file, 'utf8')
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));

/** The parameters of each variant line of a results file. */
export const storedParams = (file) => jsonLines(file).flatMap(({ params }) => params ?? []);

/** Everything in a result, with histories as their bytes. */
export const exactly = ({ variants, luck }) => ({
  luck,
  variants: variants.map(({ history, ...rest }) => ({
    ...rest,
    dates: history?.dates.join(),
    bytes: history && Buffer.from(history.values.buffer).toString('hex'),
  })),
});
