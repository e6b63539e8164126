import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { randomUUID } from 'node:crypto';
import { dirname, resolve } from 'node:path';
import { TenorlineError } from '../base/errors.js';

/** Writes a whole file or nothing, making its folder if need be. Returns the absolute path. */
export async function writeText(file: string, text: string): Promise<string> {
  const path = resolve(file);
  const draft = `${path}.${randomUUID()}.tmp`;
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(draft, text);
    await rename(draft, path);
  } catch (cause) {
    await rm(draft, { force: true }).catch(() => undefined);
    const reason = (cause as NodeJS.ErrnoException).code ?? String(cause);
    throw new TenorlineError('WRITE_FAILED', `Cannot write ${path} (${reason}). Choose another file.`, { cause });
  }
  return path;
}
