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

/** Each row that has a price, with the one before it. */
function pairsOf(close: Float64Array): [before: number, row: number][] {
  const rows = [...close.keys()].filter((row) => close[row] > 0);
  return rows.slice(1).map((row, i) => [rows[i], row]);
}

/** Whether prices fall by each split's ratio. Against an adjusted close, the day's own move drops out. */
function splitsShow(source: Source, set: PriceSet, { close, adjClose, split }: Fields): boolean {
  const levels = adjClose ? close.map((price, row) => price / adjClose[row]) : close;
  const events = pairsOf(close).filter(([, row]) => split![row] > 0 && split![row] !== 1);
  const votes = events.flatMap(([before, row]) => {
    const factorMoved = Math.abs(Math.log(levels[before] / levels[row])) > 1e-4;
    const [step, ratio] = [Math.log(close[before] / close[row]), Math.log(split![row])];
    if (Math.abs(ratio) >= CLEAR_STEP) {
      const fromNearest = Math.min(Math.abs(step - ratio), Math.abs(step));
      return [{ row, shows: Math.abs(step - ratio) < Math.abs(step), clear: fromNearest < Math.abs(ratio) * 0.45 }];
    }
    return adjClose?.[row] && adjClose[before] ? [{ row, shows: factorMoved, clear: true }] : [];
  });
  const odd = votes.find(({ shows, clear }) => !clear || shows !== votes[0].shows);
  if (events.length === 0 || (votes.length > 0 && !odd)) return votes[0]?.shows ?? true;
  const row = odd?.row ?? events[0][1];
  throw new FileError(
    'AMBIGUOUS_FILE',
    source.table.place(set.lines[row], set.columns.get('split')),
    `the prices do not show whether they already allow for the split of ${split![row]} new shares per old one on ` +
      `${set.index.label(row)}. Set ${optionName('adjusted')} to "none", "splits" or "all".`,
  );
}

function inferAdjusted(source: Source, set: PriceSet, fields: Fields): NonNullable<MarketFileOptions['adjusted']> {
  const { close, adjClose, dividend, split } = fields;
  const pays = dividend?.some((cash, row) => cash > 0 && row > 0) ?? false;
  if (adjClose && pays && adjClose.every((price, row) => !(Math.abs(price / close[row] - 1) > 1e-6))) return 'all';
  // Downloads from Yahoo allow for splits, and for dividends too unless an adjusted close stands beside them.
  if (plainName(source.table.place(0, set.columns.get('split')).column ?? '') === 'stocksplits') {
    if (!split?.some((ratio) => ratio > 0 && ratio !== 1) || !splitsShow(source, set, fields)) {
      return adjClose ? 'splits' : 'all';
    }
  }
  return split && !splitsShow(source, set, fields) ? 'splits' : 'none';
}

/** The rows on which close, dividend and split give another return than the adjusted close. */
function disagreements({ close, dividend, split }: Fields, adjClose: Float64Array, tolerance: number): number[] {
  const off = pairsOf(close).filter(([before, row]) => {
    const growth = ((close[row] + (dividend?.[row] || 0)) * (split?.[row] || 1)) / close[before];
    return Math.abs(Math.log((growth * adjClose[before]) / adjClose[row])) > tolerance;
  });
  return off.map(([, row]) => row);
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
