// The engine applies splits and dividends itself, so it must not be given those that the prices already allow for.
import { FileError, optionName } from '../file-error.js';
import type { MarketFileOptions } from '../options.js';
import { plainName } from '../table/names.js';
import { listDays } from './calendar-fit.js';
import type { PriceSet } from './price-sets.js';
import type { Source } from './source.js';

export type Fields = Partial<Record<string, Float64Array>> & { close: Float64Array };

/** A step in the logarithm of a price that one day's trading seldom explains. */
const CLEAR_STEP = Math.log(1.15);
/** How far a day's total return may lie from that of the adjusted close. */
const AGREEMENT = 0.01;

/** From one row with a price to the next, with the actions of the rows between them too. */
interface Step {
  readonly before: number;
  readonly row: number;
  readonly ratio: number;
  readonly cash: number;
}

function* stepsOf({ close, dividend, split }: Fields): Generator<Step> {
  let [before, ratio, cash] = [-1, 1, 0];
  for (let row = 0; row < close.length; row++) {
    ratio *= split?.[row] || 1;
    cash += dividend?.[row] || 0;
    if (!(close[row] > 0)) continue;
    if (before >= 0) yield { before, row, ratio, cash };
    [before, ratio, cash] = [row, 1, 0];
  }
}

function undecided(source: Source, set: PriceSet, field: 'split' | 'dividend', row: number): FileError {
  return new FileError(
    'AMBIGUOUS_FILE',
    source.table.place(set.lines[row], set.columns.get(field)),
    `the prices do not show whether they already allow for the ${field} of ${set.index.label(row)}. ` +
      `Set ${optionName('adjusted')} to "none", "splits" or "all".`,
  );
}

/** Whether prices fall by each split's ratio. A small one shows only against an adjusted close. */
function splitsShow(source: Source, set: PriceSet, fields: Fields): boolean {
  const { close, adjClose } = fields;
  const events: Step[] = [];
  for (const step of stepsOf(fields)) if (step.ratio !== 1) events.push(step);
  const votes = events.flatMap(({ before, row, ratio }) => {
    const [fall, size] = [Math.log(close[before] / close[row]), Math.log(ratio)];
    // In the ratio to the adjusted close, the day's own move drops out.
    const netFall = adjClose ? fall - Math.log(adjClose[before] / adjClose[row]) : NaN;
    const seen = Math.abs(size) >= CLEAR_STEP && !(Math.abs(netFall) > 1e-4) ? fall : netFall;
    if (Number.isNaN(seen)) return [];
    const [fromRaw, fromAdjusted] = [Math.abs(seen - size), Math.abs(seen)];
    return [{ row, shows: fromRaw < fromAdjusted, clear: Math.min(fromRaw, fromAdjusted) < Math.abs(size) * 0.45 }];
  });
  const odd = votes.find(({ shows, clear }) => !clear || shows !== votes[0].shows);
  if (events.length === 0 || (votes.length > 0 && !odd)) return votes[0]?.shows ?? true;
  throw undecided(source, set, 'split', (odd ?? events[0]).row);
}

function inferAdjusted(source: Source, set: PriceSet, fields: Fields): NonNullable<MarketFileOptions['adjusted']> {
  const { close, adjClose, dividend, split } = fields;
  const pays = dividend?.some((cash, row) => cash > 0 && row > 0) ?? false;
  if (adjClose && pays && adjClose.every((price, row) => !(Math.abs(price / close[row] - 1) > 1e-6))) {
    if (!split?.some((ratio, row) => row > 0 && ratio !== 1) || !splitsShow(source, set, fields)) return 'all';
  }
  // Downloads from Yahoo allow for splits, and for dividends too unless an adjusted close stands beside them.
  if (plainName(source.table.place(0, set.columns.get('split')).column ?? '') === 'stocksplits') {
    if (!split?.some((ratio) => ratio > 0 && ratio !== 1) || !splitsShow(source, set, fields)) {
      return adjClose ? 'splits' : 'all';
    }
  }
  if (split && !splitsShow(source, set, fields)) {
    if (!pays || adjClose) return 'splits';
    throw undecided(
      source,
      set,
      'dividend',
      dividend!.findIndex((cash, row) => cash > 0 && row > 0),
    );
  }
  // Traded prices lie on a tick, and adjusted ones do not.
  const isOffTick = (price: number): boolean => Math.abs(price - Number(price.toFixed(5))) > 1e-7 * price;
  if (pays && !adjClose && close.filter(isOffTick).length * 2 > close.length) {
    source.warn(
      `its closes have many decimals, as adjusted ones do, but were taken as traded. Set ${optionName('adjusted')}.`,
    );
  }
  return 'none';
}

/** The rows on which close, dividend and split give another return than the adjusted close. */
function disagreements(fields: Fields, adjClose: Float64Array, tolerance: number): number[] {
  const rows: number[] = [];
  for (const { before, row, ratio, cash } of stepsOf(fields)) {
    const growth = ((fields.close[row] + cash) * ratio) / fields.close[before];
    if (Math.abs(Math.log((growth * adjClose[before]) / adjClose[row])) > tolerance) rows.push(row);
  }
  return rows;
}

function scaledTo(adjClose: Float64Array, fields: Fields): Fields {
  const { close, volume, openInterest } = fields;
  const scaled = (prices?: Float64Array): Float64Array | undefined =>
    prices?.map((price, row) => (price === close[row] ? adjClose[row] : (price * adjClose[row]) / close[row]));
  const [open, high, low] = [fields.open, fields.high, fields.low].map(scaled);
  return { open, high, low, close: adjClose, volume, openInterest };
}

/** The prices to trade, with only those corporate actions that they do not allow for yet. */
export function withActionsOnce(source: Source, set: PriceSet, given: Partial<Fields>): Fields {
  const { adjClose, ...rest } = given;
  const owner = set.name === undefined ? '' : `${set.name}: `;
  const remedy = `${optionName('adjusted')} overrides that.`;
  if (!rest.close) return { close: adjClose!, volume: rest.volume };
  const fields: Fields = { ...rest, close: rest.close };
  // Some vendors write 0 on a day with no split.
  fields.split &&= fields.split.map((ratio) => ratio || 1);
  const stated = source.options.adjusted;
  if (!stated && adjClose) {
    const differs = adjClose.some((price, row) => Math.abs(price / fields.close[row] - 1) > 1e-6);
    if (differs && (!fields.dividend || (!fields.split && disagreements(fields, adjClose, CLEAR_STEP).length > 0))) {
      const lacking = fields.dividend ? 'splits' : 'dividends';
      source.warn(`${owner}it lists no ${lacking}, so its prices were scaled to its adjusted close. ${remedy}`);
      return scaledTo(adjClose, fields);
    }
  }
  const adjusted = stated ?? inferAdjusted(source, set, { ...fields, adjClose });
  const dropped = [
    adjusted !== 'none' && fields.split?.some((ratio) => ratio !== 1) && 'splits',
    adjusted === 'all' && fields.dividend?.some((cash) => cash > 0) && 'dividends',
  ].filter(Boolean);
  if (adjusted !== 'none') fields.split = undefined;
  if (adjusted === 'all') fields.dividend = undefined;
  if (stated) return fields;
  if (dropped.length > 0) {
    source.warn(
      `${owner}its prices already allow for its ${dropped.join(' and ')}, which are not applied again. ${remedy}`,
    );
  }
  const off = adjClose ? disagreements(fields, adjClose, AGREEMENT).map((row) => set.index.day(row)) : [];
  if (off.length > 0) {
    source.warn(`${owner}its adjusted close is over 1% from what its dividends and splits give on ${listDays(off)}.`);
  }
  return fields;
}
