import { quote, TenorlineError } from '../base/errors.js';

/** A signed length of time in business days, days, weeks, months or years. */
export interface Tenor {
  readonly count: number;
  readonly unit: 'BD' | 'D' | 'W' | 'M' | 'Y';
}

/** Text such as '2BD', '-1W', '3M' or '10Y', or a parsed tenor. */
export type TenorLike = string | Tenor;

export function parseTenor(tenor: TenorLike): Tenor {
  const text = typeof tenor === 'object' && tenor !== null ? `${tenor.count}${tenor.unit}` : tenor;
  const match = typeof text === 'string' ? /^([+-]?\d{1,5})(BD|D|W|M|Y)$/.exec(text) : null;
  if (match) return { count: Number(match[1]), unit: match[2] as Tenor['unit'] };
  throw new TenorlineError('INVALID_OPTION', `${quote(text)} is not a tenor such as "2BD", "1W", "3M" or "10Y".`);
}
