export type { Allocation, AllocationContext, AllocationFunction } from './allocation-function.js';
export { lookAheadOf, markLookAhead } from './look-ahead.js';
