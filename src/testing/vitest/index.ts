// Importing this entry adds the matchers to vitest's `expect`.
// The bare import stays in the type declarations, which need vitest's own before they can add to them.
import 'vitest';
import { expect } from 'vitest';
import type { Fill, OrderRecord } from '../../engine/accounting/records.js';
import type { Series } from '../../series/series.js';
import type { NoLookAheadOptions } from '../no-look-ahead.js';
import { matchers, type MatchOptions } from './matchers.js';

export type { MatchOptions };

/** The first six take a strategy, which they build, or a snapshot from `stepTo`. */
export interface StrategyMatchers {
  /** Units by instrument name. Nothing else may be held. */
  toHavePositions(expected: Readonly<Record<string, number>>, options?: MatchOptions): void;
  /** Balances by currency. Any other must be zero. */
  toHaveCash(expected: Readonly<Record<string, number>>, options?: MatchOptions): void;
  toBeWorth(expected: number, options?: MatchOptions): void;
  /** Every fill in order, compared on the fields given. */
  toHaveFills(expected: readonly Partial<Fill>[], options?: MatchOptions): void;
  toHaveOrders(expected: readonly Partial<OrderRecord>[], options?: MatchOptions): void;
  toHaveOpenOrders(expected: readonly Partial<OrderRecord>[], options?: MatchOptions): void;
  /** A Series against another, against all of its values, or against some values by date. */
  toMatchSeries(
    expected: Series | ArrayLike<number> | Readonly<Record<string, number>>,
    options?: Pick<MatchOptions, 'tolerance'>,
  ): void;
  /** A strategy's balances, holdings and value are the exact sums of its journal. */
  toReconcile(): void;
  /** A factory passes `assertNoLookAhead`. */
  toHaveNoLookAhead(options?: NoLookAheadOptions): void;
}

declare module 'vitest' {
  // Merging needs the type parameter as vitest declares it.
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unused-vars
  interface Assertion<T> extends StrategyMatchers {}
}

expect.extend(matchers);
