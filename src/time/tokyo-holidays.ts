import { dayOf, weekdayOf } from './dates.js';
import { exceptIn, holiday, oneOff, since, until, type HolidayRule } from './holiday-rules.js';

const { fixed, nthWeekday, inYears } = holiday;
const OLYMPIC_YEARS = [2020, 2021];

const equinox =
  (month: number, dayIn1980: number): HolidayRule =>
  (year) => [dayOf(year, month, Math.floor(dayIn1980 + 0.242194 * (year - 1980)) - Math.floor((year - 1980) / 4))];

const NATIONAL: readonly HolidayRule[] = [
  fixed(1, 1),
  until(1999, fixed(1, 15)),
  since(2000, nthWeekday(1, 'MON', 2)),
  fixed(2, 11),
  since(2020, fixed(2, 23)),
  equinox(3, 20.8431),
  fixed(4, 29),
  fixed(5, 3),
  since(2007, fixed(5, 4)),
  fixed(5, 5),
  inYears(1996, 2002, fixed(7, 20)),
  since(2003, exceptIn(OLYMPIC_YEARS, nthWeekday(7, 'MON', 3))),
  since(2016, exceptIn(OLYMPIC_YEARS, fixed(8, 11))),
  until(2002, fixed(9, 15)),
  since(2003, nthWeekday(9, 'MON', 3)),
  equinox(9, 23.2488),
  until(1999, fixed(10, 10)),
  since(2000, exceptIn(OLYMPIC_YEARS, nthWeekday(10, 'MON', 2))),
  fixed(11, 3),
  fixed(11, 23),
  until(2018, fixed(12, 23)),
  oneOff('2019-05-01 2019-10-22 2020-07-23 2020-07-24 2020-08-10 2021-07-22 2021-07-23 2021-08-08'),
];

/** National holidays, the substitute for each one on a Sunday, and any single day between two. */
const nationalAndSubstitutes: HolidayRule = (year) => {
  const national = new Set(NATIONAL.flatMap((rule) => rule(year)));
  const closed = [...national];
  for (const day of national) {
    if (national.has(day + 2)) closed.push(day + 1);
    if (weekdayOf(day) !== 0) continue;
    let substitute = day + 1;
    while (national.has(substitute)) substitute++;
    closed.push(substitute);
  }
  return closed;
};

export const TOKYO_HOLIDAYS = [nationalAndSubstitutes, fixed(1, 2), fixed(1, 3), fixed(12, 31)];
