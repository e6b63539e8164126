import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const projectRoot = fileURLToPath(new URL('../..', import.meta.url));

/** Real market data and the reference suites that use it. They are not part of the project. */
export const sharedFolder = resolve(projectRoot, process.env.TENORLINE_SHARED ?? '../shared');
export const sharedPath = (...parts) => join(sharedFolder, ...parts);

/** For `describe.skipIf`. On a user's machine a missing need skips the tests and says why; in CI it fails them. */
export function lacks(available, need) {
  if (available) return false;
  if (process.env.TENORLINE_CI) throw new Error(`CI must have ${need}.`);
  console.warn(`Skipping the tests that need ${need}.`);
  return true;
}

export const lacksShared = () => lacks(existsSync(sharedPath('data')), `the real market data in ${sharedFolder}`);

const tables = new Map();

/** A plain comma-separated file as columns of text. */
export function readColumns(file) {
  if (!tables.has(file)) {
    const [header, ...rows] = readFileSync(file, 'utf8')
      .trim()
      .split(/\r?\n/)
      .map((line) => line.split(','));
    tables.set(file, Object.fromEntries(header.map((name, i) => [name, rows.map((row) => row[i])])));
  }
  return tables.get(file);
}

export const numbers = (cells) => cells?.map((cell) => (cell === '' ? NaN : Number(cell)));
