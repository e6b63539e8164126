// Numbers as people and spreadsheets write them.
import type { Cell } from '../formats/grid.js';

export type DecimalMark = '.' | ',';

const MISSING = new Set(
  [
    [
      '',
      '.',
      '-',
      '--',
      '---',
      '–',
      '—',
      '?',
      '..',
      '...',
      'na',
      'n/a',
      'n.a.',
      'n.a',
      '<na>',
      'nan',
      'nat',
      'nd',
      'nc',
    ],
    ['null', 'nil', 'none', 'missing', '\\n', '#n/a', '#n/a n/a', '#na', '#nv', '#value!', '#div/0!', '#num!', '#ref!'],
  ].flat(),
);

export const isMissingMark = (cell: Cell): boolean => typeof cell === 'string' && MISSING.has(cell.toLowerCase());

const CURRENCY = '(?:[A-Z]{0,2}\\$|[€£¥₹₩₽])';
const DRESSED = new RegExp(
  `^'?(\\()?([+-]?) ?(?:${CURRENCY} ?)?([+-]?)([\\d.,][\\d.,' ]*?)([eE][+-]?\\d+)?([KkMB])? ?(%|${CURRENCY})?(-?)(\\))?$`,
);
const MAGNITUDES: Readonly<Record<string, number>> = { K: 3, k: 3, M: 6, B: 9 };

/** Thousands come in threes, or in the twos and a three of India. */
const digitsWith = (decimal: string, group: string): RegExp =>
  new RegExp(
    `^(?=.*\\d)(\\d*|[1-9]\\d{0,2}([${group}' ])\\d{3}(?:\\2\\d{3})*|[1-9]\\d?(?:,\\d\\d)+,\\d{3})(?:[${decimal}](\\d*))?$`,
  );
const DIGITS = { '.': digitsWith('.', ','), ',': digitsWith(',', '.') };

const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));

/** Up to 15 digits with a sign and a mark, for which one division is exact. NaN for anything else. */
function plainNumber(text: string, mark: number): number {
  const negative = text.charCodeAt(0) === 45;
  let [whole, count, markAt] = [0, 0, -1];
  for (let i = negative ? 1 : 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code >= 48 && code <= 57) {
      whole = whole * 10 + (code - 48);
      count++;
    } else if (code === mark && markAt < 0) markAt = count;
    else return NaN;
  }
  if (count === 0) return NaN;
  if (count > 15) return mark === 46 ? Number(text) : Number(text.replace(',', '.'));
  const value = markAt < 0 ? whole : whole / POWERS_OF_TEN[count - markAt];
  return negative ? -value : value;
}

function dressedNumber(text: string, decimal: DecimalMark): number {
  if (text.length > 60) return NaN;
  const match = DRESSED.exec(
    text
      .replace(/[！-～]/g, (wide) => wide.normalize('NFKC'))
      .replace(/\s/g, ' ')
      .replace(/[−–]/g, '-')
      .replace(/’/g, "'"),
  );
  const digits = match && DIGITS[decimal].exec(match[4]);
  if (!match || !digits) return NaN;
  const [, open = '', before, after, , exponent = 'e0', magnitude, , trailing, close = ''] = match;
  const signs = open + before + after + trailing;
  if (signs.length > 1 || open.length !== close.length || (decimal === ',' && digits[1].includes(','))) return NaN;
  const power = Number(exponent.slice(1)) + (MAGNITUDES[magnitude] ?? 0);
  const value = Number(`${digits[1].replace(/\D/g, '') || 0}.${digits[3] ?? ''}e${power}`);
  return signs === '' || signs === '+' ? value : -value;
}

/** NaN if it is no number. A percent sign is dropped, and the value is not rescaled. */
export function parseNumber(text: string, decimal: DecimalMark): number {
  const plain = plainNumber(text, decimal === '.' ? 46 : 44);
  return plain === plain ? plain : dressedNumber(text, decimal);
}

export const isNumeric = (cell: Cell): boolean =>
  typeof cell === 'number' || !Number.isNaN(parseNumber(cell, '.')) || !Number.isNaN(parseNumber(cell, ','));

/** The only mark under which `cell` is a number; 'either' if each gives another value; else undefined. */
export function decimalEvidence(cell: Cell): DecimalMark | 'either' | undefined {
  if (typeof cell === 'number' || !(cell.includes('.') || cell.includes(','))) return undefined;
  const [point, comma] = [parseNumber(cell, '.'), parseNumber(cell, ',')];
  if (Number.isNaN(point)) return Number.isNaN(comma) ? undefined : ',';
  return Number.isNaN(comma) ? '.' : 'either';
}
