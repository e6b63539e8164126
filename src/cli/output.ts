// Results go to standard output, and everything else to standard error.
import { once } from 'node:events';

export const print = (text: string): void => void process.stdout.write(`${text}\n`);
export const tell = (text: string): void => void process.stderr.write(`${text}\n`);
export const warn = (message: string): void => tell(`warning: ${message}`);

/** Waits for a slow reader, so that a large file does not pile up in memory. */
export async function printAll(chunks: Iterable<string>): Promise<void> {
  for (const chunk of chunks) if (!process.stdout.write(chunk)) await once(process.stdout, 'drain');
}

/** Ends a command that has said all it has to say with a non-zero exit. */
export class Failure extends Error {}
