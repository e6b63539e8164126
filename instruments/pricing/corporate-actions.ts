import type { Instrument } from 'tenorline';
import { Stock, type StockAction } from '../stock.js';

/** A little short of a year, so that a dividend and the same one a year later are seldom both counted. */
const YEAR_MS = 362 * 86_400_000;

const actionsBetween = (instrument: Instrument, from: number, to: number): StockAction[] =>
  instrument instanceof Stock
    ? instrument.corporateActions(to < Infinity ? to : undefined).filter(({ time }) => time > from)
    : [];

/** The shares that one share at `from` has become by `to`. */
export function splitRatio(instrument: Instrument, from: number, to: number): number {
  return actionsBetween(instrument, from, to).reduce((shares, { ratio }) => shares * ratio, 1);
}

/** The dividends of the year up to `time`, per share as it is then. */
export function trailingDividends(instrument: Instrument, time: number): number {
  return actionsBetween(instrument, time - YEAR_MS, time).reduce((sum, { ratio, cash }) => sum / ratio + cash, 0);
}
