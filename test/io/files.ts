import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { readTable } from 'tenorline/io';
import { afterAll } from 'vitest';

const root = mkdtempSync(join(tmpdir(), 'tenorline-io-'));
afterAll(() => rmSync(root, { recursive: true, force: true }));

/** A new folder with these files in it, by path. */
export function folderOf(files = {}) {
  const folder = mkdtempSync(join(root, 'f'));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

export const fileOf = (content, name = 'ACME.csv') => join(folderOf({ [name]: content }), name);
export const lines = (...rows) => `${rows.join('\n')}\n`;
export const converted = (content, options?, name?) =>
  [...readTable(fileOf(content, name), options).csvLines()].join('');

/** The error that `work` throws. */
export function thrownBy(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown.');
}
