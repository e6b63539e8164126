// Panels in the long format: real_date, cid, xcat, value, and any of grading, eop_lag and mop_lag.
import { randomUUID } from 'node:crypto';
import { closeSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { TenorlineError } from '../base/errors.js';
import { checkArgument, checkOptions, is } from '../base/options.js';
import { TrackBuilder } from '../panel/data/builder.js';
import { checkPanel, panelOf, tracksOf, type Panel } from '../panel/data/panel.js';
import { EXTRAS, tickerOf, withMetric, type Extra } from '../panel/data/track.js';
import { DAY_MS, isoDate } from '../time/dates.js';
import { csvLine } from './csv-text.js';
import { FileError, onDisk } from './file-error.js';
import type { Grid } from './formats/grid.js';
import { gridOf, readBytes } from './formats/open-grid.js';
import { pickOptions, READ_RULES, type ReadOptions } from './options.js';
import { findDateFormat, findDecimalMark } from './table/conventions.js';
import { plainName } from './table/names.js';
import { planTable, type ColumnRole } from './table/plan.js';
import { parseRows, type ParsedRows } from './table/rows.js';

export interface ReadPanelOptions extends Omit<ReadOptions, 'keyColumn' | 'timezone' | 'duplicates' | 'ignore'> {
  /** Hears of what is doubtful in the file. Default: `console.warn`. */
  readonly onWarning?: (message: string) => void;
}

const { keyColumn, timezone, duplicates, ignore, ...FILE_RULES } = READ_RULES;
const ROLES: Readonly<Record<string, ColumnRole>> = {
  cid: 'key',
  xcat: 'key',
  value: 'number',
  ...Object.fromEntries(EXTRAS.map((name) => [name, 'number'])),
  hindsight: 'text',
};

/** The file's rows, with the columns of the long format under their own names and all others left out. */
function parseLongFormat(grid: Grid, options: ReadOptions, warn: (message: string) => void): ParsedRows {
  const plan = planTable(grid, options);
  for (const column of plan.columns) {
    if (column.role === 'date' || column.role === 'time') continue;
    const name = Object.keys(ROLES).find((known) => plainName(known) === plainName(column.name));
    if (!name && column.role === 'number' && !column.unnamed)
      warn(`column "${column.source}" is no part of a panel, and was left out.`);
    column.role = name ? ROLES[name] : 'ignored';
    column.name = name ?? column.name;
  }
  for (const name of Object.keys(ROLES)) {
    const { length } = plan.columns.filter((column) => column.name === name);
    if (length === 1 || (length === 0 && !['cid', 'xcat', 'value'].includes(name))) continue;
    const fault = `it has ${length === 0 ? 'no column' : 'more than one column'} "${name}". A panel needs real_date, cid, xcat and value; "rename" gives columns those names.`;
    throw new FileError('INVALID_FILE', { file: grid.file }, fault);
  }
  const rows = parseRows(
    grid,
    plan,
    options,
    findDecimalMark(grid, plan, options),
    findDateFormat(grid, plan, options),
  );
  for (const warning of [...(grid.warnings ?? []), ...plan.warnings, ...rows.warnings]) warn(warning);
  for (const { name, words } of rows.columns.filter(({ role }) => role === 'key')) {
    const spellings = new Map<string, string>();
    for (const word of words.keys()) {
      const plain = word.normalize('NFKC').toLowerCase().replace(/\.$/, '');
      if (spellings.has(plain))
        warn(`the ${name}s "${spellings.get(plain)}" and "${word}" look alike, but were kept apart.`);
      spellings.set(plain, word);
    }
  }
  if (!rows.period) return rows;
  throw new FileError(
    'INVALID_FILE',
    { file: grid.file },
    `its dates are whole ${rows.period}s, but real_date is the day on which a value was known.`,
  );
}

/** Reads a long-format panel from delimited text, xlsx, Parquet, Arrow or JSON. */
export function readPanel(file: string, options: ReadPanelOptions = {}): Panel {
  checkArgument('readPanel', 'file', file, is.string);
  const { onWarning = console.warn } = checkOptions('readPanel', options, { ...FILE_RULES, onWarning: is.function });
  const settings = pickOptions<ReadOptions>(options, FILE_RULES);
  const grid = gridOf(file, readBytes(file), settings);
  const { count, walls, lines, columns } = parseLongFormat(grid, settings, (message) =>
    onWarning(`${file}: ${message}`),
  );
  const numbers = (name: string): Float64Array | undefined => columns.find((column) => column.name === name)?.values;
  const texts = (name: string): ((row: number) => string) => {
    const column = columns.find((one) => one.name === name);
    const words = [...(column?.words.keys() ?? [])];
    return (row) => (column && words[column.values[row]]) ?? '';
  };
  const [cidAt, xcatAt, hindsightAt] = ['cid', 'xcat', 'hindsight'].map(texts);
  const [values, ...others] = ['value', ...EXTRAS].map(numbers);
  const builder = new TrackBuilder();
  const marks = new Map<string, string[]>();
  const extras: Partial<Record<Extra, number>> = {};
  let row = 0;
  try {
    for (; row < count; row++) {
      if (walls[row] % DAY_MS !== 0)
        throw new TenorlineError('INVALID_FILE', 'real_date has a time of day, but a panel holds dates.');
      for (let i = 0; i < EXTRAS.length; i++) extras[EXTRAS[i]] = others[i]?.[row];
      builder.add(walls[row] / DAY_MS, cidAt(row), xcatAt(row), values![row], extras);
      if (hindsightAt(row)) marks.set(`${cidAt(row)}_${xcatAt(row)}`, hindsightAt(row).split('; '));
    }
    return panelOf(builder.finish().map((track) => ({ ...track, hindsight: marks.get(tickerOf(track)) ?? [] })));
  } catch (cause) {
    if (!(cause instanceof TenorlineError)) throw cause;
    const place = { file, unit: grid.unit, line: row < count ? lines[row] : undefined };
    throw new FileError('INVALID_FILE', place, cause.message, { cause });
  }
}

/**
 * Writes a panel as long-format CSV that reads back exactly: the whole file, or nothing. Returns its absolute path.
 * A series that used later data says so in a further column, `hindsight`, on its first row.
 */
export function writePanel(file: string, panel: Panel): string {
  const path = resolve(
    checkArgument(
      'writePanel',
      'file',
      file,
      is.satisfying('the name of a .csv file', (name) => /\.csv$/i.test(String(name))),
    ),
  );
  const { metrics, hindsight } = checkPanel('writePanel', panel);
  const draft = `${path}.${randomUUID()}.tmp`;
  onDisk(file, () => {
    mkdirSync(dirname(path), { recursive: true });
    const handle = openSync(draft, 'wx');
    try {
      try {
        const marked = hindsight.length > 0;
        writeFileSync(handle, csvLine(['real_date', 'cid', 'xcat', ...metrics, ...(marked ? ['hindsight'] : [])]));
        for (const track of tracksOf(panel).values()) {
          const columns = metrics.map((metric) => withMetric(track, metric).values);
          const lines = Array.from(track.days, (day, row) => {
            const mark = marked ? [row === 0 ? track.hindsight.join('; ') : ''] : [];
            return csvLine([isoDate(day), track.cid, track.xcat, ...columns.map((column) => column[row]), ...mark]);
          });
          writeFileSync(handle, lines.join(''));
        }
      } finally {
        closeSync(handle);
      }
      renameSync(draft, path);
    } finally {
      rmSync(draft, { force: true });
    }
  });
  return path;
}
