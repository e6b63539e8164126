// Comma-separated text and its relatives.
import Papa from 'papaparse';
import { FileError, optionName } from '../file-error.js';
import { FILE_LIMITS, tooLarge } from '../limits.js';
import { looksLikeDate } from '../table/date-text.js';
import { isNumeric } from '../table/numbers.js';
import type { Decoded } from './encoding.js';
import { firstRows, isBlank, SAMPLE_ROWS, type Grid } from './grid.js';

const SEPARATORS = [',', ';', '\t', '|', ' '];
const MOST_LINES_IN_A_CELL = 50;

/** Undefined while a quote is still open. */
function splitQuoted(record: string, separator: string): string[] | undefined {
  const padding = separator === '\t' ? ' +' : '[ \\t]+';
  const around = `\\u${separator.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const padded = record.includes(' "') || record.includes('\t"');
  const text = padded ? record.replace(new RegExp(`(^|${around})${padding}"`, 'g'), '$1"') : record;
  const parser = new Papa.Parser({ delimiter: separator, newline: '\n' });
  const { data, errors } = parser.parse(`${text}\n`, 0, false) as Papa.ParseResult<string[]>;
  // A spreadsheet writes ="0123" to keep text as it is.
  return errors.length > 0 ? undefined : data[0].map((cell) => cell.replace(/^="(.*)"$/, '$1'));
}

function scanner(file: string, text: string, separator: string): Grid['scan'] {
  const endOfLine = (from: number): number => (text.indexOf('\n', from) + 1 || text.length + 1) - 1;
  const tidy = (line: string): string => (separator === ' ' ? line.trim().replace(/\s+/g, ' ') : line);
  return (visit) => {
    for (let start = 0, line = 1; start < text.length; line++) {
      let end = endOfLine(start);
      if (end - start > FILE_LIMITS.characters) throw tooLarge(file, 'characters', ' in one line', line);
      const first = line;
      const record = tidy(text.slice(start, end));
      let cells = record.includes('"') ? splitQuoted(record, separator) : record.split(separator);
      while (!cells && end < text.length && line - first < MOST_LINES_IN_A_CELL) {
        end = endOfLine(end + 1);
        line++;
        cells = splitQuoted(tidy(text.slice(start, end)), separator);
      }
      // Two stray quotes must not swallow the rows between them.
      if (!cells || (line > first && cells.some((cell) => swallowsRow(cell, separator)))) {
        throw new FileError('INVALID_FILE', { file, line: first }, 'a quote is not closed, or text follows its end.');
      }
      for (let i = 0; i < cells.length; i++) cells[i] = cells[i].trim();
      if (!isBlank(cells) && visit(cells, first)) return;
      start = end + 1;
    }
  };
}

const swallowsRow = (cell: string, separator: string): boolean =>
  cell.split('\n').some((part, i) => i > 0 && part.includes(separator) && looksLikeDate(part.split(separator)[0]));

/** The separator that gives the most rows with a date, and then the fewest cells that are not numbers. */
function findSeparator(file: string, text: string): string {
  const head = text.slice(0, 200_000);
  const scored = SEPARATORS.filter((one) => head.includes(one)).map((separator) => {
    let [dated, other, rows] = [0, 0, 0];
    try {
      scanner(
        file,
        text,
        separator,
      )((cells) => {
        if (cells.length > 1 && cells.slice(0, 50).some(looksLikeDate)) {
          dated++;
          other += cells.slice(0, 50).filter((cell) => cell !== '' && !isNumeric(cell)).length;
        }
        return ++rows >= SAMPLE_ROWS || dated >= 30;
      });
    } catch {
      // Quotes may be sound only under the right separator. If this is it, the real pass reports them.
    }
    return { separator, dated, other };
  });
  // Spaces also stand within dates and titles, so they separate only where nothing else does.
  const marked = scored.filter(({ separator, dated }) => separator !== ' ' && dated > 0);
  const [best] = (marked.length > 0 ? marked : scored).sort((a, b) => b.dated - a.dated || a.other - b.other);
  if (best?.dated) return best.separator;
  const [firstLine] = head.trimStart().split('\n', 1);
  return SEPARATORS.slice(0, -1).sort((a, b) => firstLine.split(b).length - firstLine.split(a).length)[0];
}

export function delimitedGrid(file: string, { text, encoding, warnings }: Decoded, given?: string): Grid {
  let rowCount = 1;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) {
    if (++rowCount > FILE_LIMITS.rows + SAMPLE_ROWS) throw tooLarge(file, 'rows');
  }
  const declared = /^"?sep=(.)"?\n/i.exec(text);
  const body = declared ? text.slice(declared[0].length - 1) : text;
  const separator = given ?? declared?.[1] ?? findSeparator(file, body);
  const scan = scanner(file, body, separator);
  const [first] = firstRows({ scan }, 1);
  if (first && /^<(!doctype|html|\?xml)/i.test(String(first.cells[0]))) {
    throw new FileError('INVALID_FILE', { file }, 'this is a web page or XML, not a table. Did the download fail?');
  }
  if (first && firstRows({ scan }, 5).every(({ cells }) => cells.length === 1) && rowCount <= 6) {
    const fault = `it has one column, but needs dates and values. Set ${optionName('separator')} if it has more.`;
    throw new FileError('INVALID_FILE', { file, line: first.line }, fault);
  }
  return { file, format: 'csv', unit: 'line', encoding, separator, warnings, rowCount, scan };
}
