import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { TenorlineError } from 'tenorline';
import { sharedPath } from '../support/shared.js';

/** The op 'area.name' is the export `name` of ops/area.ts, or that key of its default export. */
async function findOp(op) {
  const [area, ...rest] = op.split('.');
  const file = new URL(`./ops/${area}.ts`, import.meta.url);
  if (!existsSync(file)) return undefined;
  const module = await import(/* @vite-ignore */ file.href);
  return module[rest.join('.')] ?? module.default?.[rest.join('.')];
}

/** The answer to one case, as JSON would carry it. Undefined if its op is not built. */
export async function runCase({ op, input }, suiteFile) {
  const run = await findOp(op);
  if (!run) return undefined;
  const file = (name) =>
    name.startsWith('data:') ? sharedPath('data', name.slice(5)) : resolve(dirname(suiteFile), name);
  try {
    const answer = await run(input, { file });
    return JSON.parse(JSON.stringify(answer ?? null, (_, value) => (ArrayBuffer.isView(value) ? [...value] : value)));
  } catch (error) {
    if (error instanceof TenorlineError) return { error: true, message: error.message };
    throw error;
  }
}
