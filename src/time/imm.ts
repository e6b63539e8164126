import { checkOptions, is } from '../base/options.js';
import { dateParts, isoDate, nthWeekday, toDay, type DateLike, type Day } from './dates.js';

/** The futures month letters, January to December. */
export const MONTH_CODES = 'FGHJKMNQUVXZ';

/** The first third Wednesday strictly after `day`; only in March, June, September and December if `mainCycle`. */
export function nextImmDay(day: Day, mainCycle = true): Day {
  const { year, month } = dateParts(day);
  for (let m = month; ; m++) {
    const candidate = nthWeekday(year, m, 'WED', 3);
    if (candidate > day && (!mainCycle || m % 3 === 0)) return candidate;
  }
}

export interface ImmOptions {
  /** Default 1. */
  readonly count?: number;
  /** Only March, June, September and December. Default true. */
  readonly mainCycle?: boolean;
}

/** The IMM dates strictly after `date`, each with its code, such as 'H4'. */
export function immDates(date: DateLike, options: ImmOptions = {}): { date: string; code: string }[] {
  const rules = { count: is.integer({ min: 0, max: 10_000 }), mainCycle: is.boolean };
  const { count = 1, mainCycle = true } = checkOptions('immDates', options, rules);
  let day = toDay(date);
  return Array.from({ length: count }, () => {
    day = nextImmDay(day, mainCycle);
    const { year, month } = dateParts(day);
    return { date: isoDate(day), code: `${MONTH_CODES[month - 1]}${year % 10}` };
  });
}
