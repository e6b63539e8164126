import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { TenorlineError } from '../base/errors.js';

const PACKAGE = fileURLToPath(new URL('../../', import.meta.url));
const FRAME = /^\s+at (?:.*\()?(?:async )?((?:file:\/\/)?(?:\/|[A-Za-z]:\\).*?)(?:\?.*)?:(\d+):\d+\)?$/gm;

/** The innermost place in the user's own code, as 'strategy.ts:12'. */
function placeInUsersCode(error: unknown): string | undefined {
  if (!(error instanceof Error)) return undefined;
  for (const [, where, line] of (error.stack ?? '').matchAll(FRAME)) {
    const file = where.startsWith('file:') ? fileURLToPath(where) : where;
    const isOurs = ['src', 'strategies', 'instruments'].includes(relative(PACKAGE, file).split(/[\\/]/)[0]);
    if (!isOurs && !file.includes('node_modules')) return `${relative('.', file)}:${line}`;
  }
  return placeInUsersCode(error.cause);
}

/** One message, with the line of the user's code in place of a stack trace. */
export function explainError(error: unknown): string {
  const isOwn = error instanceof TenorlineError;
  const message = error instanceof Error ? (isOwn ? error.message : `${error.name}: ${error.message}`) : String(error);
  const place = isOwn && 'file' in error ? undefined : placeInUsersCode(error);
  if (place) return `${message} (at ${place})`;
  return isOwn ? message : `${message} (--debug shows where)`;
}
