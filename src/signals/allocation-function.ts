import type { Instrument } from '../engine/instrument/instrument.js';
import type { Frame } from '../series/frame.js';

/** What a SignalStrategy tells its allocation function. Each table is worked out when it is first read. */
export interface AllocationContext {
  /** The instrument of each signal column. */
  readonly instruments: Readonly<Record<string, Instrument>>;
  /** Their whole histories, under the signal's column names, on the rows of any of them. */
  readonly prices: Frame;
  /** Each instrument's return since its own last price; missing on a row where it has no price. */
  readonly returns: Frame;
  /** The rows of `table` that the strategy's rebalances would trade. */
  readonly tradedRows: (table: Frame) => Frame;
  /** Adds to the strategy's warnings. */
  readonly warn: (message: string) => void;
}

export interface Allocation {
  readonly weights: Frame;
  /** Each closes its column's position as soon as `date` has passed, rebalance or not. */
  readonly triggers?: readonly { readonly date: string; readonly column: string }[];
}

/**
 * Turns a whole signal into weights, once, before the run. A row is traded only after its date, so it may use
 * the rows of the signal, the prices and the returns up to that date, and no later ones.
 */
export type AllocationFunction = (signal: Frame, context: AllocationContext) => Frame | Allocation;
