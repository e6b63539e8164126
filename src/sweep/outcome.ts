// What running one variant gives, as plain data that crosses threads, queues and files unchanged.
import { Digest } from '../base/hash.js';
import { remember } from '../base/memo.js';
import type { Params } from './space.js';

export interface Failure {
  /** The TenorlineError's code, or 'TIME_LIMIT', 'CRASHED', or 'ERROR' for anything else thrown. */
  readonly code: string;
  readonly message: string;
}

export interface Success<Column = Float64Array> {
  /** The valuation days, as midnights UTC in epoch milliseconds. */
  readonly stamps: Column;
  readonly values: Column;
  /** The interest that its whole value would have earned in cash, up to each day. Absent where cash earns none. */
  readonly cash?: Column;
  readonly figures: Readonly<Record<string, number>>;
  readonly warnings: readonly string[];
}

export type Outcome = Success | { readonly error: Failure };

/** An outcome as JSON can hold it. Figures are text, since JSON has no NaN. */
export type StoredOutcome =
  | (Omit<Success<string>, 'figures'> & { readonly figures: Readonly<Record<string, string>> })
  | { readonly error: Failure };

/** All that a worker is told about a variant. */
export interface Task {
  readonly params: Params;
  readonly options: object;
  /** Seconds. */
  readonly timeLimit?: number;
}

/** Runs the tasks, and hands over each one's outcome exactly once, in any order. */
export type Runner = (
  tasks: readonly Task[],
  done: (task: Task, outcome: Outcome) => void,
  signal: AbortSignal | undefined,
) => Promise<void>;

const bytesOf = (column: Float64Array): Buffer => Buffer.from(column.buffer, column.byteOffset, column.byteLength);

export const encodeColumn = (column: Float64Array): string => bytesOf(column).toString('base64');

export const decodeColumn = (text: string): Float64Array =>
  new Float64Array(new Uint8Array(Buffer.from(text, 'base64')).buffer);

const ids = new WeakMap<Float64Array, string>();

export const columnId = (column: Float64Array): string =>
  remember(ids, column, () => new Digest().numbers(column).toString());

function mapValues<From, To>(record: Readonly<Record<string, From>>, map: (value: From) => To): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, map(value)]));
}

/** `shared` writes the dates, which variants tend to have in common. */
export function encodeOutcome(outcome: Outcome, shared = encodeColumn): StoredOutcome {
  if ('error' in outcome) return outcome;
  const { stamps, values, cash, figures, warnings } = outcome;
  return {
    figures: mapValues(figures, String),
    warnings,
    stamps: shared(stamps),
    cash: cash && encodeColumn(cash),
    values: encodeColumn(values),
  };
}

export function decodeOutcome(stored: StoredOutcome, shared = decodeColumn): Outcome {
  if ('error' in stored) return { error: stored.error };
  const { stamps, values, cash, figures, warnings } = stored;
  return {
    stamps: shared(stamps),
    values: decodeColumn(values),
    cash: cash === undefined ? undefined : decodeColumn(cash),
    figures: mapValues(figures, Number),
    warnings,
  };
}

export function sameHistory(a: Outcome, b: Outcome): boolean {
  if ('error' in a || 'error' in b) return false;
  return bytesOf(a.stamps).equals(bytesOf(b.stamps)) && bytesOf(a.values).equals(bytesOf(b.values));
}

/** The outcome with the one copy of its dates that `known` keeps. */
export function withSharedDates(outcome: Outcome, known: Map<string, Float64Array>): Outcome {
  if ('error' in outcome) return outcome;
  return { ...outcome, stamps: remember(known, columnId(outcome.stamps), () => outcome.stamps) };
}
