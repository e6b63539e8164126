import type { FileFormat } from '../options.js';

/** Trimmed text, or a number where the format has them. An empty cell is ''. */
export type Cell = string | number;

export interface Row {
  readonly cells: readonly Cell[];
  readonly line: number;
}

/** A file of any format as rows of cells, before anything is known of their meaning. */
export interface Grid {
  readonly file: string;
  readonly format: FileFormat;
  /** What errors call a row. */
  readonly unit: 'line' | 'row' | 'record';
  readonly encoding?: string;
  readonly separator?: string;
  readonly sheet?: string;
  /** The zone that the file itself gives its times. */
  readonly timezone?: string;
  readonly warnings?: readonly string[];
  /** No fewer than there are. */
  readonly rowCount: number;
  /** Visits the rows that are not blank, until `visit` returns true. */
  scan(visit: (cells: readonly Cell[], line: number) => boolean | void): void;
}

/** The rows from which a layout is worked out. */
export const SAMPLE_ROWS = 200;

export function firstRows(grid: Pick<Grid, 'scan'>, count: number, fromLine = 0): Row[] {
  const rows: Row[] = [];
  grid.scan((cells, line) => line >= fromLine && rows.push({ cells, line }) >= count);
  return rows;
}

export function isBlank(cells: readonly Cell[]): boolean {
  for (const cell of cells) if (cell !== '') return false;
  return true;
}

/** Data held by column. The names, if there are any, come as line 0, so that records count from 1. */
export interface Columns {
  readonly names?: readonly string[];
  readonly columns: readonly ArrayLike<Cell>[];
}

export function scanColumns({ names, columns }: Columns): Pick<Grid, 'rowCount' | 'scan'> {
  const length = columns[0]?.length ?? 0;
  return {
    rowCount: length + 1,
    scan(visit) {
      if (names && visit(names, 0)) return;
      for (let row = 0; row < length; row++) {
        const cells = columns.map((column) => (Number.isNaN(column[row]) ? '' : column[row]));
        if (!isBlank(cells) && visit(cells, row + 1)) return;
      }
    },
  };
}

/** Any value from a typed format as a cell. */
export function toCell(value: unknown): Cell {
  if (value === null || value === undefined) return '';
  if (typeof value === 'number') return value;
  if (typeof value === 'string') return value.trim();
  if (typeof value === 'bigint') return Number(value);
  return typeof value === 'boolean' ? String(value) : '(a nested value)';
}
