// Today's exchange rules. Contracts from before a change of rule need a table of expiries.
import type { ContractSpecOptions, ExpiryRule } from './contract-spec.js';

type Terms = Omit<ContractSpecOptions, 'root' | 'multiplier'>;

const lastBusinessDay = (monthOffset: number, businessDays = 0): ExpiryRule => ({
  monthOffset,
  day: 31,
  adjust: 'PRECEDING',
  businessDays,
});
const afterLastTrade = (businessDays: number): ExpiryRule => ({ day: 'lastTrade', businessDays });
const THIRD_FRIDAY: ExpiryRule = { day: { weekday: 'FRI', n: 3 }, adjust: 'PRECEDING' };
const ALL_MONTHS = 'FGHJKMNQUVXZ';

const US = { currency: 'USD', calendar: 'NYSE', months: 'HMUZ' };
const EUREX = {
  currency: 'EUR',
  calendar: 'EUREX',
  months: 'HMUZ',
  exchange: 'EUREX',
  hours: { timezone: 'Europe/Berlin', open: '08:00', close: '22:00' },
};
const INDEX = { sector: 'equity', lastTrade: THIRD_FRIDAY, cashSettled: true, frontOffset: '-6,-4' };

const US_INDEX: Terms = { ...US, ...INDEX, exchange: 'CME', tickSize: 0.25 };
const TREASURY: Terms = {
  ...US,
  sector: 'bond',
  exchange: 'CBOT',
  firstNotice: lastBusinessDay(-1),
  frontOffset: '-4,-2',
};
const CURRENCY: Terms = {
  ...US,
  sector: 'fx',
  exchange: 'CME',
  lastTrade: { day: { weekday: 'WED', n: 3 }, businessDays: -2 },
  frontOffset: '-4,-2',
};
const ENERGY: Terms = { ...US, sector: 'commodity', exchange: 'NYMEX', months: ALL_MONTHS, frontOffset: '-7,-5' };
const METAL: Terms = {
  ...US,
  sector: 'commodity',
  exchange: 'COMEX',
  lastTrade: lastBusinessDay(0, -2),
  firstNotice: lastBusinessDay(-1),
};
const EURO_BOND: Terms = {
  ...EUREX,
  sector: 'bond',
  tickSize: 0.01,
  lastTrade: { day: 10, adjust: 'FOLLOWING', businessDays: -2 },
  frontOffset: '-4,-2',
};

export const BUILT_IN_CONTRACTS: readonly ContractSpecOptions[] = [
  {
    ...US,
    root: 'C',
    description: 'Corn',
    sector: 'commodity',
    exchange: 'CBOT',
    multiplier: 50,
    tickSize: 0.25,
    months: 'HKNUZ',
    lastTrade: { day: 15, businessDays: -1 },
    firstNotice: lastBusinessDay(-1),
  },
  {
    ...ENERGY,
    root: 'CL',
    description: 'WTI crude oil',
    multiplier: 1000,
    tickSize: 0.01,
    lastTrade: { monthOffset: -1, day: 25, adjust: 'PRECEDING', businessDays: -3 },
    firstNotice: afterLastTrade(2),
  },
  { ...CURRENCY, root: 'EC', description: 'Euro', multiplier: 125_000, tickSize: 0.00005 },
  { ...US_INDEX, root: 'ES', description: 'E-mini S&P 500', multiplier: 50 },
  { ...EUREX, ...INDEX, root: 'FESX', description: 'Euro Stoxx 50', multiplier: 10, tickSize: 1 },
  { ...EURO_BOND, root: 'FGBL', description: 'Euro-Bund', multiplier: 1000 },
  { ...EURO_BOND, root: 'FOAT', description: 'Euro-OAT', multiplier: 1000 },
  {
    ...TREASURY,
    root: 'FV',
    description: 'US 5-year note',
    multiplier: 1000,
    tickSize: 1 / 128,
    lastTrade: lastBusinessDay(0),
  },
  { ...METAL, root: 'GC', description: 'Gold', multiplier: 100, tickSize: 0.1, months: 'GJMQVZ' },
  { ...METAL, root: 'HG', description: 'Copper', multiplier: 25_000, tickSize: 0.0005, months: 'HKNUZ' },
  {
    ...ENERGY,
    root: 'HO',
    description: 'Heating oil',
    multiplier: 42_000,
    tickSize: 0.0001,
    lastTrade: lastBusinessDay(-1),
    firstNotice: afterLastTrade(2),
  },
  {
    root: 'JGB',
    description: 'Japanese 10-year government bond',
    sector: 'bond',
    exchange: 'OSE',
    currency: 'JPY',
    calendar: 'TOKYO',
    hours: { timezone: 'Asia/Tokyo', open: '08:45', close: '15:02' },
    multiplier: 1_000_000,
    tickSize: 0.01,
    months: 'HMUZ',
    lastTrade: { day: 20, adjust: 'FOLLOWING', businessDays: -5 },
    frontOffset: '-3,-3',
  },
  { ...CURRENCY, root: 'JY', description: 'Japanese yen', multiplier: 12_500_000, tickSize: 0.0000005 },
  {
    ...ENERGY,
    root: 'NG',
    description: 'Henry Hub natural gas',
    multiplier: 10_000,
    tickSize: 0.001,
    lastTrade: { day: 1, businessDays: -3 },
    firstNotice: afterLastTrade(1),
  },
  { ...US_INDEX, root: 'NQ', description: 'E-mini Nasdaq-100', multiplier: 20 },
  {
    ...TREASURY,
    root: 'TY',
    description: 'US 10-year note',
    multiplier: 1000,
    tickSize: 1 / 64,
    lastTrade: lastBusinessDay(0, -7),
  },
  {
    ...US,
    root: 'VX',
    description: 'VIX',
    sector: 'volatility',
    exchange: 'CFE',
    multiplier: 1000,
    tickSize: 0.05,
    months: ALL_MONTHS,
    lastTrade: { ...THIRD_FRIDAY, monthOffset: 1, calendarDays: -30 },
    cashSettled: true,
  },
];
