import { FileError, optionName } from '../file-error.js';
import type { Cell, Grid, Row } from '../formats/grid.js';
import type { ReadOptions } from '../options.js';
import { countFormat, isDateSpelling, looksLikeDate } from './date-text.js';
import { fieldOf, plainName } from './names.js';

interface Column {
  readonly at: number;
  readonly source: string;
  readonly role: string;
  readonly unnamed: boolean;
}

/** Refuses a table whose column of dates may not be the dates of its values. Returns any warnings. */
export function checkDateColumn(
  grid: Grid,
  columns: readonly Column[],
  rows: readonly Row[],
  options: ReadOptions,
): string[] {
  if (rows.length === 0) return [];
  const date = columns.find(({ role }) => role === 'date')!;
  const every = ({ at }: Column, test: (cell: Cell) => boolean): boolean => rows.every(({ cells }) => test(cells[at]));
  const refuse = ({ source }: Column, fault: string): FileError =>
    new FileError('AMBIGUOUS_FILE', { file: grid.file, unit: grid.unit, line: rows[0].line, column: source }, fault);
  const numbers = columns.filter(({ role }) => role === 'number');

  const between = columns.filter(({ role, at }) => role === 'text' && at > numbers[0]?.at && at < numbers.at(-1)!.at);
  for (const column of between) {
    const differs = ({ cells }: Row): boolean =>
      isDateSpelling(cells[column.at]) && cells[column.at] !== cells[date.at];
    if (!(column.unnamed || /^dat(es?|um)\b/i.test(column.source)) || !rows.some(differs)) continue;
    const remedy = `Read one series at a time, with ${optionName('dateColumn')} and ${optionName('ignore')}.`;
    throw refuse(column, `the values after it seem to have their own dates. ${remedy}`);
  }

  const month = columns.find(({ source, role }) => role !== 'ignored' && /^(month|quarter)$/.test(plainName(source)));
  if (month && month !== date && every(date, (cell) => /^\d{4}$/.test(String(cell)))) {
    throw refuse(month, 'the date is in parts. Join them into one column.');
  }

  const isVouchedFor = options.dateColumn ?? options.dateFormat ?? /dat[eu]|fecha/i.test(date.source);
  if (isVouchedFor || countFormat(rows[0].cells[date.at]) !== 'excel') return [];
  const remedy = `Set ${optionName('dateColumn')}, or ${optionName('dateFormat')} to "excel".`;
  if (fieldOf(date.source) || numbers.some((column) => every(column, looksLikeDate))) {
    throw refuse(date, `${rows[0].cells[date.at]} may be a value or an Excel serial date. ${remedy}`);
  }
  return [`the numbers in column "${date.source}" were taken for Excel serial dates. ${remedy}`];
}
