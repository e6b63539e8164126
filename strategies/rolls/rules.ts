// The contracts that a rule holds, one after another, before any adjustment to the data.
import { isoDate, TenorlineError, toDay, type ContractSpec, type Day } from 'tenorline';
import { isRollingTable, parseDayRange, type RollingTableRow, type RollOptions } from './options.js';

/** A contract, and the days on which it is rolled out of. */
export interface Tenure {
  readonly contract: string;
  /** Empty for the last one. A day may repeat. */
  readonly days: readonly Day[];
  /** The next contract's share after each of `days`. Default: equal steps. */
  readonly weights?: readonly number[];
}

const MONTH_CODES = 'FGHJKMNQUVXZ';

/** The contract that each index holds at the start of January to December. */
const INDEX_TABLES: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  gsci: { CL: 'GHJKMNQUVXZF', HO: 'GHJKMNQUVXZF', NG: 'GHJKMNQUVXZF', C: 'HHKKNNUUZZZH', GC: 'GJJMMQQZZZZG' },
  bcom: {
    CL: 'HHKKNNUUXXFF',
    HO: 'HHKKNNUUXXFF',
    NG: 'HHKKNNUUXXFF',
    C: 'HHKKNNUUZZZH',
    HG: 'HHKKNNUUZZZH',
    GC: 'GJJMMQQZZZZG',
  },
};

/** Months are counted from January of year 0. */
const monthText = (month: number): string => `${Math.floor(month / 12)}-${String((month % 12) + 1).padStart(2, '0')}`;
const monthOf = (date: string): number => Number(date.slice(0, 4)) * 12 + Number(date.slice(5, 7)) - 1;
const firstDayOf = (month: number): Day => toDay(`${monthText(month)}-01`);

/** The earlier of first notice and last trade. */
export function noticeDay(spec: ContractSpec, contract: string, fromExpiry = false): Day {
  const { lastTrade, firstNotice = lastTrade } = spec.expiry(contract);
  return fromExpiry ? toDay(lastTrade) : Math.min(toDay(lastTrade), toDay(firstNotice));
}

function byExpiry(spec: ContractSpec, options: RollOptions, chain: readonly string[]): Tenure[] {
  const { days } = spec.session.calendar;
  const { rollingRule, frontOffsetFromExpiry, rollOnCalendarDays, contractOffset = 0 } = options;
  const monthEnd = rollingRule === 'prev_month';
  const offsets = parseDayRange(
    (monthEnd ? options.monthEndOffset : (options.frontOffset ?? spec.options.frontOffset)) ?? '-5,-3',
  );
  return chain.slice(contractOffset).map((contract, i) => {
    const lastOfMonth = firstDayOf(monthOf(spec.expiry(chain[i]).lastTrade)) - 1;
    const anchor = monthEnd
      ? rollOnCalendarDays
        ? lastOfMonth
        : days.preceding(lastOfMonth)
      : noticeDay(spec, chain[i], frontOffsetFromExpiry);
    const step = (offset: number): Day =>
      rollOnCalendarDays || offset === 0 ? days.preceding(anchor + offset) : days.add(anchor, offset);
    return { contract, days: offsets.map(step) };
  });
}

/** Gives the contract to roll into during a month. */
function monthlyChoice(
  spec: ContractSpec,
  options: RollOptions,
  chain: readonly string[],
): (month: number) => string | undefined {
  const { rollingRule = 'front', customRollTable, customRollOverride, contractOffset = 0, contractCode } = options;
  const behind = (contract: string | undefined, places: number): string | undefined =>
    contract === undefined || places === 0 ? contract : chain.filter((later) => later > contract)[places - 1];
  const index = INDEX_TABLES[rollingRule] as Readonly<Record<string, string>> | undefined;
  if (index && !index[contractCode]) {
    throw new TenorlineError(
      'INVALID_OPTION',
      `The rule "${rollingRule}" has tables for ${Object.keys(index).join(', ')}, not ${contractCode}. Give a "customRollTable".`,
    );
  }
  const named = (month: number): string | undefined => {
    const year = Math.floor(month / 12);
    const entry = (customRollOverride?.[year] ?? (customRollTable as readonly string[] | undefined))?.[month % 12];
    if (entry) return monthText(12 * (year + Number(entry[2])) + MONTH_CODES.indexOf(entry[0]));
    const nextOnOrAfter = (from: number, code: string): string =>
      monthText(from + ((MONTH_CODES.indexOf(code) - (from % 12) + 12) % 12));
    if (index) return nextOnOrAfter(month + 1, index[contractCode][(month + 1) % 12]);
    if (rollingRule === 'dec') return nextOnOrAfter(month + 7, 'Z');
    const safe = chain.find((contract) => noticeDay(spec, contract) >= firstDayOf(month + 2));
    return behind(safe, Number(rollingRule.slice(2)));
  };
  return (month) => behind(named(month), contractOffset);
}

function byMonth(
  spec: ContractSpec,
  options: RollOptions,
  chain: readonly string[],
  first: number,
  last: number,
): Tenure[] {
  const { days } = spec.session.calendar;
  const choose = monthlyChoice(spec, options, chain);
  const rollDays = parseDayRange(options.monthlyRollDays ?? (options.rollingRule === 'bcom' ? '6,10' : '5,9'));
  const tenures: Tenure[] = [];
  let held: string | undefined;
  for (let month = first; month <= last; month++) {
    const contract = choose(month) ?? held;
    if (contract === held) continue;
    const eve = firstDayOf(month) - 1;
    const dayOf = (n: number): Day => (options.rollOnCalendarDays ? days.following(eve + n) : days.add(eve, n));
    if (held !== undefined) tenures.push({ contract: held, days: rollDays.map(dayOf) });
    held = contract;
  }
  return held === undefined ? tenures : [...tenures, { contract: held, days: [] }];
}

function fromRows(rows: readonly RollingTableRow[]): Tenure[] {
  const tenures: { contract: string; next: string; days: Day[]; weights: number[] }[] = [];
  for (const { date, rolledOutContract, rolledInContract, rolledOutWeight, rolledInWeight } of rows) {
    const [day, weight] = [toDay(date), rolledInWeight ?? 1 - (rolledOutWeight ?? 0)];
    const refuse = (why: string): never => {
      throw new TenorlineError('INVALID_OPTION', `The rolling table's row of ${isoDate(day)} ${why}.`);
    };
    let current = tenures.at(-1);
    if (current && day <= current.days.at(-1)!) refuse('is not after the row before it');
    if (rolledOutContract === rolledInContract) refuse('rolls a contract into itself');
    if (Math.abs(weight + (rolledOutWeight ?? 1 - weight) - 1) > 1e-9) refuse('has weights that do not add up to 1');
    if (!current || current.weights.at(-1) === 1) {
      if (current && current.next !== rolledOutContract)
        refuse(`rolls out of ${rolledOutContract}, but ${current.next} is held`);
      tenures.push((current = { contract: rolledOutContract, next: rolledInContract, days: [], weights: [] }));
    } else if (
      current.contract !== rolledOutContract ||
      current.next !== rolledInContract ||
      weight <= current.weights.at(-1)!
    ) {
      refuse(`does not take on the unfinished roll from ${current.contract} to ${current.next}`);
    }
    current.days.push(day);
    current.weights.push(weight);
  }
  return [...tenures, { contract: tenures.at(-1)!.next, days: [] }];
}

/** From about a year before `first` to well after `last`. */
export function nominalTenures(spec: ContractSpec, options: RollOptions, first: Day, last: Day): Tenure[] {
  const { customRollTable, rollingRule = 'front', contractMonths, contractOffset = 0 } = options;
  if (isRollingTable(customRollTable)) return fromRows(customRollTable);
  const [from, to] = [monthOf(isoDate(first)) - 13, monthOf(isoDate(last)) + 25];
  const chain = spec.chain(Math.floor(from / 12), Math.floor(to / 12) + 7 + contractOffset, contractMonths);
  const expiring = !customRollTable && /^(front|prev_month)/.test(rollingRule);
  return expiring ? byExpiry(spec, options, chain) : byMonth(spec, options, chain, from, to);
}
