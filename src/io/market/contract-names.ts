// How files name a futures contract.
import { dateParts, type Day } from '../../time/dates.js';
import { MONTH_CODES } from '../../time/imm.js';
import { monthOfName } from '../table/date-text.js';

export interface ContractName {
  readonly root: string | undefined;
  /** As 'YYYY-MM'. A short year is the first that fits, from the year before the contract's last row. */
  month(lastDay: Day): string;
}

const CODE = `(?<code>[${MONTH_CODES}])`;
const ROOT = '(?:[A-Z]+[_/])?(?<root>[A-Z0-9]*?[A-Z][A-Z0-9]*?)';
const YEAR = '(?<year>(?:19|20)\\d\\d)';
const NUMBERED = `${YEAR}[-_/]?(?<month>0[1-9]|1[0-2])(?:00)?`;
const PATTERNS = [
  NUMBERED,
  `${CODE}(?<year>\\d{4}|\\d\\d?)`,
  `${YEAR}${CODE}`,
  `(?<name>JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)[- ]?(?<year>\\d{4}|\\d\\d)`,
  `${ROOT}[-_ ]${NUMBERED}`,
  `${ROOT}[-_ ]?${CODE}(?<year>(?:19|20)\\d\\d|\\d\\d?)`,
  `${ROOT}[-_ ]?${YEAR}${CODE}`,
  `${YEAR}${ROOT}${CODE}`,
].map((pattern) => new RegExp(`^${pattern}$`));

/** Reads '2024-03', '202403', 'H24', 'Mar 2024', 'ESH2024', 'ESH4', 'ES_2024H', '2024ESH' and 'ES-2024-03'. */
export function parseContract(text: string): ContractName | undefined {
  const upper = text.slice(0, 40).toUpperCase();
  const groups: Partial<Record<string, string>> | undefined = PATTERNS.find((one) => one.test(upper))?.exec(
    upper,
  )!.groups;
  if (!groups) return undefined;
  const { root, year = '', month, code, name } = groups;
  const number = code ? MONTH_CODES.indexOf(code) + 1 : name ? monthOfName(name) : Number(month);
  return {
    root,
    month(lastDay) {
      const [earliest, cycle] = [dateParts(lastDay).year - 1, 10 ** year.length];
      const full =
        year.length === 4 ? Number(year) : earliest + ((((Number(year) - earliest) % cycle) + cycle) % cycle);
      return `${full}-${String(number).padStart(2, '0')}`;
    },
  };
}
