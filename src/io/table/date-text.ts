// Dates and times as files spell them.
import { DAY_MS, dayOf, daysInMonth } from '../../time/dates.js';
import type { Cell } from '../formats/grid.js';
import type { DateFormat } from '../options.js';

/** English, German, French, Spanish, Italian, Portuguese and Dutch, without accents. */
const MONTH_NAMES = [
  /^(jan|ene|gen)/,
  /^fe[bv]/,
  /^(mar|mrz|maa|mrt)/,
  /^(a[pbv]r)/,
  /^(ma[yig]|mei)/,
  /^(jun|juin|giu)/,
  /^(jul|juil|lug)/,
  /^(aug|aou|ago)/,
  /^se[pt]/,
  /^o[cktu]t/,
  /^nov/,
  /^d[ei][cz]/,
];

/** 1 to 12, or 0. */
export function monthOfName(name: string): number {
  const plain = name.toLowerCase().normalize('NFD').replace(/\p{M}/gu, '');
  return MONTH_NAMES.findIndex((pattern) => pattern.test(plain)) + 1;
}

/** Two-digit years run from 1950 to 2049. */
const fullYear = (text: string): number => Number(text) + (text.length > 2 ? 0 : Number(text) < 50 ? 2000 : 1900);

function midnight(year: number, month: number, day: number): number {
  const exists = year >= 1000 && month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month);
  return exists ? dayOf(year, month, day) * DAY_MS : NaN;
}

const CLOCK =
  /^(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s?(?:([ap])\.?m\.?)?\s?(z|utc|gmt)?(?:([+-])(\d\d):?(\d\d)?)?$/i;
const DATE_AND_CLOCK = /^(.*?\d日?)(?:[T_]|,?\s+)(\d\d?:\d\d.*)$/;
const COMPACT = /^((?:1[89]|2[01])\d\d)(\d\d)(\d\d)(?:[T ]?(\d\d)(\d\d)?(\d\d)?(Z)?)?$/;
const YEAR_FIRST = /^(\d{4})(?:[-/. ]|[.年] ?)(\d\d?)(?:[-/. ]|[.月] ?)(\d\d?)[.日]?$/;
const THREE_NUMBERS = /^(\d\d?)(?:[-/. ]|\. )(\d\d?)(?:[-/. ]|\. )(\d{4}|\d\d)\.?$/;
const MONTH_ONLY = /^((?:1[89]|2[01])\d\d)(?:[-/M](\d\d?)|(\d\d))$/;
const QUARTER = /^(?:(\d{4})[- ]?Q([1-4])|Q([1-4])[- ](\d{4}))$/i;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +/i;
const DAY_NAME_YEAR = /^(\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?(\p{L}{3,10})\.?,?[-/ ]?(\d{4}|\d\d)$/u;
const NAME_DAY_YEAR = /^(\p{L}{3,10})\.?[-/ ]?(?:(\d\d?)(?:st|nd|rd|th)?(?:, ?|[-/ ])(\d{4}|\d\d)|(\d{4}))$/u;
const YEAR_NAME_DAY = /^(\d{4})[-/ ](\p{L}{3,10})\.?[-/ ](\d\d?)$/u;
const NUMBER = /^-?\d+(?:[.,]\d+)?$/;

/** For dates that are numbers: milliseconds per unit, the epoch, and whether they are instants. */
const COUNTS: Partial<Record<DateFormat, readonly [unit: number, epoch: number, utc: boolean]>> = {
  excel: [DAY_MS, dayOf(1899, 12, 30) * DAY_MS, false],
  excel1904: [DAY_MS, dayOf(1904, 1, 1) * DAY_MS, false],
  unix: [1000, 0, true],
  unixMs: [1, 0, true],
  unixUs: [1e-3, 0, true],
  unixNs: [1e-6, 0, true],
};

/** The likely unit of a date that is a plain number. */
export function countFormat(cell: Cell): DateFormat | undefined {
  const text = String(cell);
  if (!NUMBER.test(text) || /^(1[89]|2[01])\d\d$/.test(text) || MONTH_ONLY.test(text)) return undefined;
  // Ten digits or more are also a count of seconds or milliseconds, but from 2027 on if they begin like a year.
  if (COMPACT.test(text) && (text.length === 8 || /^(19|20)\d\d(0[1-9]|1[0-2])[0-3]/.test(text))) return undefined;
  const count = Math.abs(Number(text.replace(',', '.')));
  if (count >= 10_000 && count < 80_000) return 'excel';
  if (count < 1e8 || count >= 1e20) return undefined;
  return count < 1e10 ? 'unix' : count < 1e13 ? 'unixMs' : count < 1e16 ? 'unixUs' : 'unixNs';
}

const twoDigits = (text: string, at: number): number => {
  const [tens, ones] = [text.charCodeAt(at) - 48, text.charCodeAt(at + 1) - 48];
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? tens * 10 + ones : NaN;
};

/** Reads one cell after another. The results are fields, so that a million rows allocate nothing. */
export class StampReader {
  /** The clock time as written, in milliseconds since 1970. NaN if the cell is no date. */
  wall = NaN;
  /** Milliseconds east of UTC. NaN if the cell gives none. */
  offset = NaN;
  /** Whether the last cell is spelt like a date, even if no such date exists. */
  shaped = false;
  /** Whether the last cell names a month, a quarter or a year, which is dated by its first day. */
  period: 'month' | 'quarter' | 'year' | undefined = undefined;
  /** The parts of the last cell, if their order was open. */
  parts: readonly string[] | undefined = undefined;
  #lastDate = '';
  #lastMidnight = NaN;

  constructor(readonly format: DateFormat) {}

  read(cell: Cell): number {
    this.offset = NaN;
    const text = String(cell);
    const count = COUNTS[this.format];
    if (count && NUMBER.test(text)) return (this.wall = this.#count(text, count));
    if (text[4] === '-' && text[7] === '-' && text[13] === ':' && (text[10] === 'T' || text[10] === ' ')) {
      return (this.wall = this.#date(text.slice(0, 10)) + this.clock(text.slice(11)));
    }
    if (text.length === 10 && text[4] === '-') return (this.wall = this.#date(text));
    if (text.length > 60) return (this.wall = this.#date(''));
    const both = text.includes(':') ? DATE_AND_CLOCK.exec(text) : null;
    if (both) return (this.wall = this.#date(both[1]) + this.clock(both[2]));
    const compact = text.length > 8 ? COMPACT.exec(text) : null;
    if (!compact) return (this.wall = this.#date(text));
    const [hours, minutes = '00', seconds = '00', utc = ''] = compact.slice(4);
    return (this.wall = this.#date(text.slice(0, 8)) + this.clock(`${hours}:${minutes}:${seconds}${utc}`));
  }

  #count(text: string, [unit, epoch, utc]: readonly [number, number, boolean]): number {
    const count = Number(text.replace(',', '.'));
    this.shaped = true;
    if (utc) this.offset = 0;
    // A day's fraction is written with too few digits to mean more than whole seconds.
    const wall = epoch + (utc ? Math.round(count * unit) : Math.round((count * unit) / 1000) * 1000);
    // Spreadsheets count a 29 February 1900 that never was, so their first 60 days are not to be trusted.
    return (utc || count > 60) && wall > -6e12 && wall < 8e12 ? wall : NaN;
  }

  /** A time of day in milliseconds. Sets `offset` if the text has one. */
  clock(text: string): number {
    if (text[2] === ':' && text[5] === ':' && (text.length === 8 || (text.length === 9 && text[8] === 'Z'))) {
      const [hours, minutes, seconds] = [twoDigits(text, 0), twoDigits(text, 3), twoDigits(text, 6)];
      if (text.length === 9) this.offset = 0;
      return hours < 24 && minutes < 60 && seconds < 60 ? ((hours * 60 + minutes) * 60 + seconds) * 1000 : NaN;
    }
    const match = CLOCK.exec(text);
    if (!match) return NaN;
    const [, hour, minute, second = 0, fraction = 0, half, utc, sign, offsetHours, offsetMinutes = 0] = match;
    const [hours, minutes, seconds] = [Number(hour), Number(minute), Number(second)];
    if (hours > (half ? 12 : 23) || minutes > 59 || seconds > 59 || Number(offsetHours) > 14) return NaN;
    if (sign) this.offset = (sign === '-' ? -1 : 1) * (Number(offsetHours) * 60 + Number(offsetMinutes)) * 60_000;
    else if (utc) this.offset = 0;
    const sinceMidnight = half ? (hours % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : hours;
    return ((sinceMidnight * 60 + minutes) * 60 + seconds) * 1000 + Math.floor(Number(`0.${fraction}e3`));
  }

  #date(text: string): number {
    if (text === this.#lastDate && text !== '') return this.#lastMidnight;
    this.#lastDate = text;
    this.period = this.parts = undefined;
    const found = this.#midnightOf(text);
    this.shaped = found !== undefined;
    return (this.#lastMidnight = found ?? NaN);
  }

  #midnightOf(written: string): number | undefined {
    let match = YEAR_FIRST.exec(written) ?? (written.length === 8 ? COMPACT.exec(written) : null);
    if (match) return midnight(Number(match[1]), Number(match[2]), Number(match[3]));
    if (written.startsWith("'")) return this.#midnightOf(written.slice(1));
    const text = written.replace(WEEKDAY, '');
    if ((match = THREE_NUMBERS.exec(text))) {
      const [a, b, c] = (this.parts = match.slice(1));
      if (this.format === 'YMD') return c.length > 2 ? NaN : midnight(fullYear(a), Number(b), Number(c));
      const [month, day] = this.format === 'MDY' ? [a, b] : [b, a];
      return midnight(fullYear(c), Number(month), Number(day));
    }
    const named = (year: string, name: string, day: string): number | undefined =>
      monthOfName(name) ? midnight(fullYear(year), monthOfName(name), Number(day)) : undefined;
    if ((match = DAY_NAME_YEAR.exec(text))) return named(match[3], match[2], match[1]);
    if ((match = YEAR_NAME_DAY.exec(text))) return named(match[1], match[2], match[3]);
    if ((match = NAME_DAY_YEAR.exec(text))) {
      if (match[4]) this.period = 'month';
      return named(match[3] ?? match[4], match[1], match[2] ?? '1');
    }
    if ((match = MONTH_ONLY.exec(text))) {
      this.period = 'month';
      return midnight(Number(match[1]), Number(match[2] ?? match[3]), 1);
    }
    if ((match = QUARTER.exec(text))) {
      this.period = 'quarter';
      return midnight(Number(match[1] ?? match[4]), 3 * Number(match[2] ?? match[3]) - 2, 1);
    }
    if (!/^(1[89]|2[01])\d\d$/.test(text)) return undefined;
    this.period = 'year';
    return midnight(Number(text), 1, 1);
  }
}

const probe = new StampReader('DMY');

/** Spelt as only a date is, whether or not that date exists. */
export function isDateSpelling(cell: Cell): boolean {
  if (typeof cell === 'number' || NUMBER.test(cell)) return false;
  probe.read(cell);
  return probe.shaped;
}

/** Also true of numbers that could be dates, such as 20240308 and 45359. */
export function looksLikeDate(cell: Cell): boolean {
  probe.read(cell);
  return probe.shaped || countFormat(cell) !== undefined;
}

export const isClockTime = (cell: Cell): boolean => typeof cell === 'string' && CLOCK.test(cell);
