import { dayOf, nthWeekday, toDay, weekdayOf, type Day, type Weekday } from './dates.js';

/** The days that one rule closes for a given year. An observed day may fall just outside that year. */
export type HolidayRule = (year: number) => readonly Day[];

/** How a fixed date moves when it falls on a weekend. */
export type Observance = 'none' | 'sundayToMonday' | 'nearestWeekday' | 'nextMonday';

const SATURDAY_MOVE = { none: 0, sundayToMonday: 0, nearestWeekday: -1, nextMonday: 2 };

/** Western Easter Sunday, by the Gregorian computus. */
function easterSunday(year: number): Day {
  const golden = year % 19;
  const century = Math.floor(year / 100);
  const age = (19 * golden + 15 + century - (century >> 2) - Math.floor((8 * century + 13) / 25)) % 30;
  const fullMoon = dayOf(year, 3, 21) + age - Number(age === 29 || (age === 28 && golden > 10));
  return fullMoon + 7 - weekdayOf(fullMoon);
}

/** Makers of holiday rules, for a calendar of one's own. */
export const holiday = {
  fixed:
    (month: number, dayOfMonth: number, observance: Observance = 'none'): HolidayRule =>
    (year) => {
      const day = dayOf(year, month, dayOfMonth);
      if (weekdayOf(day) === 6) return [day + SATURDAY_MOVE[observance]];
      return [weekdayOf(day) === 0 && observance !== 'none' ? day + 1 : day];
    },
  /** The n-th given weekday of a month; -1 is the last. */
  nthWeekday:
    (month: number, weekday: Weekday, n: number): HolidayRule =>
    (year) => [nthWeekday(year, month, weekday, n)],
  /** A number of days after Easter Sunday: -2 is Good Friday. */
  easter:
    (offsetDays: number): HolidayRule =>
    (year) => [easterSunday(year) + offsetDays],
  /** A rule that holds only from `first` to `last`, both included. */
  inYears:
    (first: number, last: number, rule: HolidayRule): HolidayRule =>
    (year) =>
      year >= first && year <= last ? rule(year) : [],
};

export const since = (first: number, rule: HolidayRule): HolidayRule => holiday.inYears(first, Infinity, rule);
export const until = (last: number, rule: HolidayRule): HolidayRule => holiday.inYears(-Infinity, last, rule);

export const exceptIn =
  (years: readonly number[], rule: HolidayRule): HolidayRule =>
  (year) =>
    years.includes(year) ? [] : rule(year);

/** One-off closures, as ISO dates separated by spaces. */
export const oneOff =
  (dates: string): HolidayRule =>
  (year) =>
    dates
      .split(' ')
      .filter((date) => date.startsWith(`${year}-`))
      .map(toDay);
