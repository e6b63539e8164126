import { TenorlineError } from '../base/errors.js';
import { checkArgument, checkOptions, is } from '../base/options.js';
import { Calendar, isCalendar, isDate } from '../time/calendar.js';
import { dayInMonth, isoDate, nthWeekday, toDay, WEEKDAYS, type Day, type Weekday } from '../time/dates.js';
import { MONTH_CODES } from '../time/imm.js';
import { isTimeOfDay, isTimezone } from '../time/rules.js';
import { Session } from '../time/session.js';
import { isContractMonth } from './inputs.js';

/** Finds a date from a delivery month. The steps apply in the order of the fields. */
export interface ExpiryRule {
  /** Months from the delivery month. Default 0. */
  readonly monthOffset?: number;
  /** A day of that month (31 is its last), its n-th weekday, or, for first notice, the last trade date. */
  readonly day: number | { readonly weekday: Weekday; readonly n: number } | 'lastTrade';
  readonly adjust?: 'PRECEDING' | 'FOLLOWING';
  /** Then moved by these calendar days, and back to a business day. */
  readonly calendarDays?: number;
  readonly businessDays?: number;
}

export interface ContractExpiry {
  /** The delivery month, as 'YYYY-MM'. */
  readonly contract: string;
  readonly lastTrade: string;
  readonly firstNotice?: string;
}

export interface ContractSpecOptions {
  readonly root: string;
  readonly currency: string;
  /** Money per contract per 1.0 of price. */
  readonly multiplier: number;
  readonly tickSize?: number;
  readonly sector?: string;
  readonly exchange?: string;
  readonly description?: string;
  /** A calendar's name. Default 'WEEKENDS'. */
  readonly calendar?: string;
  /** Further closed dates. */
  readonly holidays?: readonly string[];
  /** Local hours; daily prices are stamped at the close. Default 09:30 to 16:00 New York. */
  readonly hours?: { readonly timezone: string; readonly open: string; readonly close: string };
  /** The delivery months that are rolled through, as codes such as 'HMUZ'. Default: those of `expiries`, else all. */
  readonly months?: string;
  readonly lastTrade?: ExpiryRule;
  readonly firstNotice?: ExpiryRule;
  /** Published dates, which overrule the rules. */
  readonly expiries?: readonly ContractExpiry[];
  /** Default false: holding to the end means delivery. */
  readonly cashSettled?: boolean;
  /** The default roll days, counted back from the earlier of first notice and last trade. Default '-5,-3'. */
  readonly frontOffset?: string;
}

export const isMonthCodes = is.satisfying(
  'month codes such as "HMUZ"',
  (value) => typeof value === 'string' && /^[FGHJKMNQUVXZ]+$/.test(value),
);

const isExpiryRule = is.shape({
  monthOffset: is.integer(),
  day: is.required(
    is.either(
      is.integer({ min: 1, max: 31 }),
      is.oneOf('lastTrade'),
      is.shape({ weekday: is.required(is.oneOf(...WEEKDAYS)), n: is.required(is.oneOf(-2, -1, 1, 2, 3, 4)) }),
    ),
  ),
  adjust: is.oneOf('PRECEDING', 'FOLLOWING'),
  calendarDays: is.integer(),
  businessDays: is.integer(),
});

const RULES = {
  root: is.required(
    is.satisfying('a code with no spaces', (value) => typeof value === 'string' && /^\S+$/.test(value)),
  ),
  currency: is.required(is.currency),
  multiplier: is.required(is.number({ above: 0 })),
  tickSize: is.number({ above: 0 }),
  sector: is.string,
  exchange: is.string,
  description: is.string,
  calendar: is.satisfying("a calendar's name", (value) => typeof value === 'string' && isCalendar.accepts(value)),
  holidays: is.arrayOf(isDate),
  hours: is.shape({
    timezone: is.required(isTimezone),
    open: is.required(isTimeOfDay),
    close: is.required(isTimeOfDay),
  }),
  months: isMonthCodes,
  lastTrade: isExpiryRule,
  firstNotice: isExpiryRule,
  expiries: is.arrayOf(
    is.shape({ contract: is.required(isContractMonth), lastTrade: is.required(isDate), firstNotice: isDate }),
  ),
  cashSettled: is.boolean,
  frontOffset: is.string,
};

/** A delivery month as 'YYYY-MM'. Months outside 1 to 12 carry into the year. */
export const contractMonth = (year: number, month: number): string => isoDate(dayInMonth(year, month, 1)).slice(0, 7);

/** The terms and the expiry dates of one futures market. */
export class ContractSpec {
  readonly options: ContractSpecOptions;
  readonly session: Session;
  readonly #table = new Map<string, ContractExpiry>();

  constructor(options: ContractSpecOptions) {
    const owner = `Contract specification ${options.root}`;
    const { calendar = 'WEEKENDS', holidays, hours, lastTrade, expiries = [] } = checkOptions(owner, options, RULES);
    if (lastTrade ? lastTrade.day === 'lastTrade' : expiries.length === 0) {
      throw new TenorlineError(
        'INVALID_OPTION',
        `${owner}: give a "lastTrade" rule that starts from a day of the month, or a table of "expiries".`,
      );
    }
    for (const row of expiries) {
      if (this.#table.has(row.contract))
        throw new TenorlineError('INVALID_DATA', `${owner}: "expiries" lists ${row.contract} twice.`);
      this.#table.set(row.contract, row);
    }
    this.options = options;
    const extra = holidays ? [new Calendar({ name: `${options.root} holidays`, holidays, weekend: [] })] : [];
    this.session = new Session({
      timezone: 'America/New_York',
      open: '09:30',
      close: '16:00',
      ...hours,
      calendar: [calendar, ...extra],
    });
  }

  #apply(
    { monthOffset = 0, day, adjust, calendarDays, businessDays }: ExpiryRule,
    contract: string,
    lastTrade: Day,
  ): Day {
    const { days } = this.session.calendar;
    const [year, month] = [Number(contract.slice(0, 4)), Number(contract.slice(5)) + monthOffset];
    let found =
      day === 'lastTrade'
        ? lastTrade
        : typeof day === 'number'
          ? dayInMonth(year, month, day)
          : nthWeekday(year, month, day.weekday, day.n);
    if (adjust) found = days.adjust(found, adjust);
    if (calendarDays) found = days.preceding(found + calendarDays);
    return businessDays ? days.add(found, businessDays) : found;
  }

  expiry(contract: string): ContractExpiry {
    const { root, lastTrade: lastTradeRule, firstNotice: noticeRule } = this.options;
    const listed = this.#table.get(checkArgument(root, 'contract', contract, isContractMonth));
    if (!listed && !lastTradeRule) {
      throw new TenorlineError(
        'MISSING_DATA',
        `The expiries of ${root} have no row for ${contract}. Add one, or a "lastTrade" rule.`,
      );
    }
    const last = listed ? toDay(listed.lastTrade) : this.#apply(lastTradeRule!, contract, NaN);
    const notice = listed?.firstNotice
      ? toDay(listed.firstNotice)
      : noticeRule && this.#apply(noticeRule, contract, last);
    return { contract, lastTrade: isoDate(last), ...(notice === undefined ? {} : { firstNotice: isoDate(notice) }) };
  }

  /** The contracts that are rolled through, for the delivery years given, both included. */
  chain(firstYear: number, lastYear: number, months = this.options.months): string[] {
    const contracts: string[] = [];
    for (let month = 0; month < 12 * (lastYear - firstYear + 1); month++) {
      const contract = contractMonth(firstYear, month + 1);
      const dated =
        this.#table.has(contract) ||
        (this.options.lastTrade !== undefined && (months !== undefined || this.#table.size === 0));
      if (dated && (months ?? MONTH_CODES).includes(MONTH_CODES[month % 12])) contracts.push(contract);
    }
    return contracts;
  }
}
