import { is, TenorlineError, type DateLike, type Rules } from 'tenorline';

export const ROLLING_RULES = [
  'front',
  'front_oi',
  'prev_month',
  'f_0',
  'f_1',
  'f_2',
  'f_3',
  'f_4',
  'f_5',
  'f_6',
  'dec',
  'gsci',
  'bcom',
] as const;
export type RollingRule = (typeof ROLLING_RULES)[number];

/** One day of a roll. Contracts are delivery months such as '2024-03'. */
export interface RollingTableRow {
  readonly date: DateLike;
  readonly rolledOutContract: string;
  readonly rolledInContract: string;
  /** The new contract's share at the day's end. Default 1. */
  readonly rolledInWeight?: number;
  /** The rest; checked if given. */
  readonly rolledOutWeight?: number;
}

export interface RollDay extends Required<RollingTableRow> {
  readonly date: string;
}

/** Day ranges are 'first,last' with both included, or 'first:end' with the end left out. */
export interface RollOptions {
  /** The market's root, such as 'CL'. */
  readonly contractCode: string;
  /** 'INDEX', 'COMDTY', 'CURNCY' or the market's own sector. Checked against the market. */
  readonly contractSector?: string;
  /** Default 'front'. */
  readonly rollingRule?: RollingRule;
  /** Business days before the earlier of first notice and last trade, such as '-6,-4'. Default: the market's. */
  readonly frontOffset?: string;
  /** `frontOffset` counts from the last trade date alone. */
  readonly frontOffsetFromExpiry?: boolean;
  /** For 'prev_month': business days before the last one of the month before expiry. Default '-5,-3'. */
  readonly monthEndOffset?: string;
  /** For rules and tables by month: business days of the month. Default '5,9', and '6,10' for 'bcom'. */
  readonly monthlyRollDays?: string;
  /** The day ranges count calendar days. */
  readonly rollOnCalendarDays?: boolean;
  /** Holds the contract this many places behind the one that the rule names. Default 0. */
  readonly contractOffset?: number;
  /** The delivery months to use, such as 'HMUZ'. Default: the market's. */
  readonly contractMonths?: string;
  /** For January to December the contract to roll into, such as 'F[1]' for next January; or every roll day. */
  readonly customRollTable?: readonly string[] | readonly RollingTableRow[];
  /** Tables by year, in place of `customRollTable`. */
  readonly customRollOverride?: Readonly<Record<number, readonly string[]>>;
  /** Moves a roll that would come after expiry or outside the data, with a warning. Default true. */
  readonly allowRollAdjustments?: boolean;
  /** Uses the first price at or after this local time, for intraday data. Default: the close. */
  readonly executionTime?: string;
  /** Default: the market's. */
  readonly executionTimezone?: string;
}

/** The numbers of a day range, in order. */
export function parseDayRange(range: string): number[] {
  const match = typeof range === 'string' ? /^(-?\d{1,3}) ?([,:]) ?(-?\d{1,3})$/.exec(range) : null;
  const first = Number(match?.[1]);
  const last = Number(match?.[3]) - (match?.[2] === ':' ? 1 : 0);
  if (first <= last) return Array.from({ length: last - first + 1 }, (_, i) => first + i);
  throw new TenorlineError('INVALID_OPTION', `"${range}" is not a rising range of days such as "-6,-4" or "5,9".`);
}

const isOffsets = is.satisfying(
  'days before a date, such as "-6,-4"',
  (range) => parseDayRange(range as string).at(-1)! <= 0,
);
const isMonthTable = is.satisfying(
  'twelve contracts such as "H[0]" or "F[1]"',
  (table) =>
    Array.isArray(table) && table.length === 12 && table.every((one) => /^[FGHJKMNQUVXZ]\[\d\]$/.test(String(one))),
);
const isRows = is.arrayOf(
  is.shape({
    date: is.required(is.date),
    rolledOutContract: is.required(is.contractMonth),
    rolledInContract: is.required(is.contractMonth),
    rolledInWeight: is.number({ above: 0, max: 1 }),
    rolledOutWeight: is.number({ min: 0, below: 1 }),
  }),
  { minLength: 1 },
);

export const isRollingTable = (table: unknown): table is readonly RollingTableRow[] =>
  Array.isArray(table) && typeof table[0] === 'object';

export const ROLL_RULES: Rules = {
  contractCode: is.required(is.string),
  contractSector: is.string,
  rollingRule: is.oneOf(...ROLLING_RULES),
  frontOffset: isOffsets,
  frontOffsetFromExpiry: is.boolean,
  monthEndOffset: isOffsets,
  monthlyRollDays: is.satisfying('days of the month, such as "5,9"', (range) => {
    const days = parseDayRange(range as string);
    return days[0] >= 1 && days.at(-1)! <= 28;
  }),
  rollOnCalendarDays: is.boolean,
  contractOffset: is.integer({ min: 0, max: 36 }),
  contractMonths: is.satisfying(
    'month codes such as "HMUZ"',
    (codes) => typeof codes === 'string' && /^[FGHJKMNQUVXZ]+$/.test(codes),
  ),
  customRollTable: is.satisfying(`${isMonthTable.expected}, or rows of a rolling table`, (table) =>
    (isRollingTable(table) ? isRows : isMonthTable).accepts(table),
  ),
  customRollOverride: is.recordOf(isMonthTable),
  allowRollAdjustments: is.boolean,
  executionTime: is.timeOfDay,
  executionTimezone: is.timezone,
};

const SECTORS: Readonly<Record<string, readonly string[]>> = {
  INDEX: ['equity', 'volatility'],
  COMDTY: ['commodity', 'bond'],
  CURNCY: ['fx'],
};

/** Why these options do not go together, if they do not. */
export function rollOptionsFault(options: RollOptions, marketSector: string | undefined): string | undefined {
  const { contractCode, contractSector, customRollTable, customRollOverride, rollingRule } = options;
  const sector = contractSector?.toUpperCase();
  if (sector && marketSector && sector !== marketSector.toUpperCase() && !SECTORS[sector]?.includes(marketSector)) {
    return `${contractCode} is in the sector "${marketSector}", not "${contractSector}".`;
  }
  if (customRollTable && rollingRule) return 'give "rollingRule" or "customRollTable", not both.';
  if (options.executionTimezone && !options.executionTime) return '"executionTimezone" needs an "executionTime".';
  const year = Object.keys(customRollOverride ?? {}).find((key) => !/^\d{4}$/.test(key));
  if (year) return `"customRollOverride" is keyed by year, got "${year}".`;

  const rule = customRollTable ? (isRollingTable(customRollTable) ? 'rows' : 'table') : (rollingRule ?? 'front');
  const [byExpiry, byMonth] = [rule.startsWith('front'), !/^(front|prev_month|rows)/.test(rule)];
  const applies: Partial<Record<keyof RollOptions, boolean>> = {
    frontOffset: byExpiry,
    frontOffsetFromExpiry: byExpiry,
    monthEndOffset: rule === 'prev_month',
    monthlyRollDays: byMonth,
    customRollOverride: byMonth,
    rollOnCalendarDays: rule !== 'rows',
    contractOffset: rule !== 'rows',
    contractMonths: rule !== 'rows',
  };
  const idle = Object.entries(applies).find(([key, used]) => !used && options[key as keyof RollOptions] !== undefined);
  return (
    idle && `"${idle[0]}" has no effect with ${customRollTable ? 'this "customRollTable"' : `the rule "${rule}"`}.`
  );
}
