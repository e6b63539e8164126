// The conventions that one cell cannot settle but a whole file may. Each scan stops at the first proof.
import { quote } from '../../base/errors.js';
import { FileError, optionName } from '../file-error.js';
import type { Cell, Grid } from '../formats/grid.js';
import type { DateFormat, ReadOptions } from '../options.js';
import { countFormat, looksLikeDate, StampReader } from './date-text.js';
import { decimalEvidence, parseNumber, type DecimalMark } from './numbers.js';
import type { Plan } from './plan.js';

type Visit = (cells: readonly Cell[], line: number) => boolean | void;

function scanData(grid: Grid, { sample, dateAt }: Plan, { lastLine = Infinity }: ReadOptions, visit: Visit): void {
  // Footers are no evidence. A leading digit is the quick test, which nearly every row passes.
  const isDated = (cell: Cell = ''): boolean => typeof cell === 'number' || /^\d/.test(cell) || looksLikeDate(cell);
  grid.scan(
    (cells, line) => line > lastLine || (line >= sample[0].line && isDated(cells[dateAt]) && visit(cells, line)),
  );
}

export function findDecimalMark(grid: Grid, plan: Plan, options: ReadOptions): DecimalMark {
  if (options.decimal) return options.decimal;
  if (grid.unit === 'record' && !plan.sample.some(({ cells }) => cells.some((cell) => decimalEvidence(cell))))
    return '.';
  const values = plan.columns.filter(({ role }) => role === 'number');
  // Where a comma cannot be a decimal mark without quotes, or numbers have a type of their own, 1.234 is not in doubt.
  const pointIsUsual = grid.separator === undefined || grid.separator === ',';
  let mark: DecimalMark | undefined;
  let doubt: { text: string; line: number; column: string } | undefined;
  scanData(grid, plan, options, (cells, line) => {
    if (cells.length !== plan.columns.length) return false;
    for (const { at, source } of values) {
      const evidence = options.missing?.includes(String(cells[at])) ? undefined : decimalEvidence(cells[at]);
      if (evidence === '.' || evidence === ',') mark ??= evidence;
      else if (evidence && !(pointIsUsual && String(cells[at]).includes('.'))) {
        doubt ??= { text: String(cells[at]), line, column: source };
      }
    }
    return mark !== undefined;
  });
  if (mark || !doubt) return mark ?? '.';
  const { text, ...place } = doubt;
  throw new FileError(
    'AMBIGUOUS_FILE',
    { file: grid.file, unit: grid.unit, ...place },
    `${quote(text)} is ${parseNumber(text, '.')} with a decimal point and ${parseNumber(text, ',')} with a decimal ` +
      `comma, and no other value tells which. Set ${optionName('decimal')} to "." or ",".`,
  );
}

export function findDateFormat(grid: Grid, plan: Plan, options: ReadOptions): DateFormat {
  if (options.dateFormat) return options.dateFormat;
  const { dateAt, sample } = plan;
  const first = sample.find(({ cells }) => looksLikeDate(cells[dateAt] ?? '')) ?? sample[0];
  const reader = new StampReader('DMY');
  const partsOf = (cell: Cell = ''): readonly string[] | undefined => (reader.read(cell), reader.parts);
  const counted = countFormat(first.cells[dateAt] ?? '');
  // Seconds before 1973 have as many digits as milliseconds would, so the largest count decides.
  if (counted?.startsWith('unix')) {
    let largest = 0;
    scanData(grid, plan, options, (cells) => {
      largest = Math.max(largest, Math.abs(Number(cells[dateAt])) || 0);
      return /^1\d{9}(\d{3}){0,3}$/.test(String(Math.floor(largest)));
    });
    return countFormat(largest) ?? counted;
  }
  if (counted) return counted;
  const opening = sample.find(({ cells }) => partsOf(cells[dateAt]));
  if (!opening) return 'YMD';

  let order: DateFormat | undefined;
  let yearMayLead = true;
  let [previous, firstChanges, lastChanges, dayIsMonth] = [partsOf(opening.cells[dateAt])!, 0, 0, true];
  scanData(grid, plan, options, (cells) => {
    const parts = partsOf(cells[dateAt]);
    if (!parts) return false;
    const [a, b, c] = parts.map(Number);
    if (b > 12 || c > 31 || c === 0 || parts[2].length > 2 || parts[0].length < 2) yearMayLead = false;
    if (yearMayLead && (a > 31 || a === 0)) order = 'YMD';
    else if (a > 12 !== b > 12) order ??= a > 12 ? 'DMY' : 'MDY';
    firstChanges += Number(parts[0] !== previous[0]);
    lastChanges += Number(parts[2] !== previous[2]);
    dayIsMonth &&= a === b;
    previous = parts;
    return order === 'YMD' || (order !== undefined && !yearMayLead);
  });
  // In 24/03/04, 24/03/05, … the part that moves may be the day as well as the year.
  const yearInDoubt = order !== 'YMD' && yearMayLead && lastChanges > firstChanges;
  if (!yearInDoubt && (order || dayIsMonth)) return order ?? 'DMY';
  const fault = yearInDoubt
    ? `may begin or end with the year. Set ${optionName('dateFormat')} to "YMD", "DMY" or "MDY".`
    : `may have the day or the month first, and no day in the file is above 12. ` +
      `Set ${optionName('dateFormat')} to "DMY" or "MDY".`;
  const place = { file: grid.file, unit: grid.unit, line: opening.line, column: plan.columns[dateAt].source };
  throw new FileError('AMBIGUOUS_FILE', place, `${quote(opening.cells[dateAt])} ${fault}`);
}
