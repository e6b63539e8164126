export type OutputCell = string | number | boolean | undefined;

/** Text that a spreadsheet would run as a formula gets an apostrophe in front, which keeps it text. */
function csvCell(cell: OutputCell): string {
  if (typeof cell !== 'string') return cell === undefined || Number.isNaN(cell) ? '' : String(cell);
  const text = /^(\s*[=+@＝＋－＠-]|[\t\r']) ?/.test(cell) ? `'${cell}` : cell;
  // A spreadsheet may split at a semicolon or a tab too.
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export const csvLine = (cells: readonly OutputCell[]): string => `${cells.map(csvCell).join(',')}\n`;
