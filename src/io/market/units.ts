// Rates and volatilities as decimals, whichever unit the file has.
import { FileError, optionName } from '../file-error.js';
import type { Block } from '../table/parse-table.js';
import type { Source } from './source.js';

export interface Quantity {
  /** A value from here up can only be a percentage. */
  readonly percentFrom: number;
  /** Decimals are beyond doubt only within these limits. */
  readonly usual: readonly [low: number, high: number];
}

export const RATE: Quantity = { percentFrom: 1, usual: [-0.03, 0.25] };
export const VOLATILITY: Quantity = { percentFrom: 5, usual: [0, 2.5] };

/** The folder's own layout has these names, and has decimals under them. */
const OWN_NAME = /^(rate|values?|close|\d+[DWMY]( .*)?|\d+x\d+|\d{4}-\d\d-\d\d.*)$/;

function isPercent(source: Source, { numbers, lines }: Block, quantity: Quantity): boolean {
  const { table } = source;
  const { rateUnit } = source.options;
  const columns = table.layout.columns.filter(({ role }) => role === 'number');
  const signed = columns.find(({ percent }) => percent);
  if (signed && rateUnit === 'decimal') {
    throw new FileError(
      'INVALID_OPTION',
      table.place(lines[0], signed.name),
      'it has percent signs, so it is not in decimals.',
    );
  }
  if (rateUnit) return rateUnit === 'percent';
  if (signed || /percent|pct|\(%\)|\[%\]|in %/i.test(table.preamble)) return true;

  const find = (test: (value: number) => boolean): { name: string; row: number; value: number } | undefined =>
    [...numbers].flatMap(([name, values]) => {
      const row = values.findIndex(test);
      return row < 0 ? [] : [{ name, row, value: values[row] }];
    })[0];
  const all = [...numbers.values()].flatMap((values) => [...values.filter((value) => value === value && value !== 0)]);
  const [low, high] = quantity.usual;
  const unusual = all.filter((value) => value < low || value > high);
  // One large value among decimals is a bad print, or a change of unit, rather than proof.
  if (unusual.length * 4 >= all.length && all.some((value) => Math.abs(value) >= quantity.percentFrom)) {
    source.warn(`its values look like percentages, and were divided by 100. ${optionName('rateUnit')} overrides that.`);
    return true;
  }
  // Rates near zero in percent, such as 0.07 and 0.12, move in steps that no decimal rate does.
  const coarse =
    quantity === RATE && all.length >= 20 && new Set(all).size > 3 && all.every((x) => Number(x.toFixed(2)) === x);
  const foreign = quantity === RATE && columns.some(({ source: name }) => !OWN_NAME.test(name));
  const doubt =
    find((value) => value < low || value > high) ?? ((coarse || foreign) && find((value) => Math.abs(value) > 0));
  if (!doubt) return false;
  throw new FileError(
    'AMBIGUOUS_FILE',
    table.place(lines[doubt.row], doubt.name),
    `${doubt.value} could mean ${doubt.value}% or ${Number((doubt.value * 100).toPrecision(12))}%. ` +
      `Set ${optionName('rateUnit')} to "percent" or "decimal".`,
  );
}

/** By moving the point, so that 5.33% is the very number 0.0533. */
export const fromPercent = (value: number): number => Number((value / 100).toPrecision(15));

export function asDecimals(source: Source, block: Block, quantity: Quantity): Block {
  if (!isPercent(source, block, quantity)) return block;
  return { ...block, numbers: new Map([...block.numbers].map(([name, values]) => [name, values.map(fromPercent)])) };
}
