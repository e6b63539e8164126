/** The cause of a failure, for programs to branch on. The message is for people. */
export type ErrorCode =
  | 'INVALID_OPTION'
  | 'INVALID_DATE'
  | 'INVALID_DATA'
  | 'INVALID_ORDER'
  | 'INVALID_STATE'
  | 'UNKNOWN_NAME'
  | 'NAME_CLASH'
  | 'MISSING_DATA'
  | 'MISSING_PRICE'
  | 'MISSING_FX'
  | 'STALE_PRICE'
  | 'LOOK_AHEAD'
  | 'CIRCULAR_HOLDING'
  | 'ENDLESS_LOOP'
  | 'NO_SOLUTION'
  | (string & {});

/** The base class of every error that the framework throws. */
export class TenorlineError extends Error {
  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
    this.name = new.target.name;
  }
}

/** A value as an error message quotes it. */
export function quote(value: unknown): string {
  if (typeof value === 'string') return `"${value.length > 80 ? `${value.slice(0, 80)}…` : value}"`;
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return `an array of ${value.length}`;
  if (typeof value === 'object' && value !== null) return `an object (${value.constructor?.name ?? 'no class'})`;
  return String(value);
}
