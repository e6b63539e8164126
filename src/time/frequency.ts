import { quote, TenorlineError } from '../base/errors.js';
import { is } from '../base/options.js';
import type { BusinessDays } from './business-days.js';
import { addMonths, dateParts, dayInMonth, dayOf, weekdayOnOrAfter, type Day, type Weekday } from './dates.js';
import { nextImmDay } from './imm.js';

/** The endless, ascending dates of a frequency from `start` on, before any adjustment. */
export type Recurrence = (start: Day, days: BusinessDays) => Generator<Day, never>;

function* stepping(first: Day, next: (day: Day, taken: number) => Day): Generator<Day, never> {
  for (let day = first, taken = 1; ; day = next(day, taken++)) yield day;
}

const monthly =
  (everyMonths: number, pick: (days: BusinessDays, year: number, month: number) => Day): Recurrence =>
  (start, days) => {
    const { year, month } = dateParts(start);
    const first = pick(days, year, month) >= start ? month : month + 1;
    return stepping(pick(days, year, first), (_, taken) => pick(days, year, first + taken * everyMonths));
  };

const monthsFromStart =
  (months: number): Recurrence =>
  (start) =>
    stepping(start, (_, taken) => addMonths(start, taken * months));

const onDayOfMonth = (everyMonths: number, dayOfMonth: number): Recurrence =>
  monthly(everyMonths, (_, year, month) => dayInMonth(year, month, dayOfMonth));

const COUNT = '([1-9]\\d{0,3})';
const DAY_NUMBER = '([1-9]|[12]\\d|3[01])';

const FORMS: readonly (readonly [pattern: string, make: (n: number, second: string) => Recurrence])[] = [
  [`${COUNT}BD`, (n) => (start, days) => stepping(days.following(start), (day) => days.add(day, n))],
  [`${COUNT}W`, (n) => (start) => stepping(start, (day) => day + 7 * n)],
  [`${COUNT}M`, monthsFromStart],
  ['YEARLY', () => monthsFromStart(12)],
  [
    `${COUNT}W-(MON|TUE|WED|THU|FRI)`,
    (n, weekday) => (start) => stepping(weekdayOnOrAfter(start, weekday as Weekday), (day) => day + 7 * n),
  ],
  ['3M_IMM', () => (start) => stepping(nextImmDay(start - 1), (day) => nextImmDay(day))],
  ['SOM', () => monthly(1, (days, year, month) => days.nthOfMonth(year, month, 1))],
  ['EOM', () => monthly(1, (days, year, month) => days.preceding(dayOf(year, month + 1, 0)))],
  [`${DAY_NUMBER}DOM`, (dayOfMonth) => onDayOfMonth(1, dayOfMonth)],
  [`${DAY_NUMBER}BDOM`, (n) => monthly(1, (days, year, month) => days.nthOfMonth(year, month, n))],
  [`${COUNT}M-${DAY_NUMBER}DOM`, (n, dayOfMonth) => onDayOfMonth(n, Number(dayOfMonth))],
];

export function parseFrequency(frequency: string): Recurrence {
  for (const [pattern, make] of FORMS) {
    const match = typeof frequency === 'string' && new RegExp(`^${pattern}$`).exec(frequency);
    if (match) return make(Number(match[1]), match[2]);
  }
  throw new TenorlineError(
    'INVALID_OPTION',
    `${quote(frequency)} is not a frequency. Use one like 1BD, 2W, 1W-FRI, 3M, SOM, EOM, YEARLY, 3M_IMM, 15DOM, 5BDOM or 6M-28DOM.`,
  );
}

export const isFrequency = is.parsedBy('a frequency', parseFrequency);
