export type OutputCell = string | number | boolean | undefined;

/** What a spreadsheet would run as a formula, or take the first character off. */
const NEEDS_GUARD = /^(\s*[=+@＝＋－＠-]|[\t\r'])/;

/** Text as it was before `csvLine` put an apostrophe in front to keep it text. */
export const withoutGuard = (text: string): string =>
  text.startsWith("'") && NEEDS_GUARD.test(text.slice(1)) ? text.slice(1) : text;

function csvCell(cell: OutputCell): string {
  if (typeof cell !== 'string') return cell === undefined || Number.isNaN(cell) ? '' : String(cell);
  const text = NEEDS_GUARD.test(cell) ? `'${cell}` : cell;
  // A spreadsheet may split at a semicolon or a tab too.
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export const csvLine = (cells: readonly OutputCell[]): string => `${cells.map(csvCell).join(',')}\n`;
