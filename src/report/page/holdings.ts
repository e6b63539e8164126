// The sections that look inside one strategy: where its P&L came from, and what it held.
import { attribution, type AttributionRow } from '../../analytics/attribution.js';
import { SOURCES } from '../../analytics/explain.js';
import { decimal, money, percent } from '../../analytics/format.js';
import type { PortfolioRow } from '../../engine/portfolio-table.js';
import type { Strategy } from '../../engine/strategy.js';
import { sum } from '../../math/statistics.js';
import { barChart } from '../basic-charts.js';
import { markup, type Content, type Html } from '../html.js';
import { attributionOf, SOURCE_LABELS } from '../strategy-charts.js';
import { figure, minor, more, note, pair, section, signed, table, titled, type Row } from './blocks.js';

const MOST_NAMES = 12;
const MOST_TREE_ROWS = 150;
const KEYS = [...SOURCES, 'total'] as const;

export type Labeller = (name: string) => string;

const totalOf = (name: string, rows: readonly AttributionRow[]): AttributionRow =>
  ({ name, ...Object.fromEntries(KEYS.map((key) => [key, sum(rows.map((row) => row[key]))])) }) as AttributionRow;

/** The largest gains and losses in their order, and one row for all the rest. */
function largest(rows: readonly AttributionRow[]): AttributionRow[] {
  if (rows.length <= MOST_NAMES + 1) return [...rows];
  const kept = new Set(rows.toSorted((a, b) => Math.abs(b.total) - Math.abs(a.total)).slice(0, MOST_NAMES));
  const rest = rows.filter((row) => !kept.has(row));
  return [...rows.filter((row) => kept.has(row)), totalOf(`${rest.length} others`, rest)];
}

/** A source that no row has is left out. */
function sourceTable(title: string, rows: readonly AttributionRow[]): Html {
  const most = rows.reduce((size, row) => Math.max(size, Math.abs(row.price), Math.abs(row.total)), 0);
  const [unit, digits] = [most < 1e7 ? 1 : 1000, most < 1e4 ? 2 : 0];
  const sources = SOURCES.filter((source) => rows.some((row) => row[source] !== 0));
  const cells = (row: AttributionRow): Content[] => [
    row.name,
    ...[...sources, 'total' as const].map((key) => (row[key] === 0 ? '–' : signed(decimal(row[key] / unit, digits)))),
  ];
  const head = ['', ...sources.map((source) => SOURCE_LABELS[source]), 'Total'];
  return titled(
    unit > 1 ? `${title} × 1,000` : title,
    table(head, [...largest(rows).map(cells), { cells: cells(totalOf('Total', rows)), strong: true }]),
  );
}

export async function pnlExplained(strategy: Strategy, label: Labeller): Promise<Html> {
  const explained = attribution(strategy);
  const { currency, name: own } = strategy;
  const children = explained.totals({ by: 'strategy' });
  const groups = explained.totals({ by: 'group' });
  const names = new Set(children.map(({ name }) => name));
  // The FX on a child's value and the cost of trading it belong to no instrument.
  const dealing = groups.filter(({ name }) => names.has(name));
  const byInstrument = [
    ...groups.filter(({ name }) => !names.has(name)).map((row) => ({ ...row, name: label(row.name) })),
    ...(dealing.length > 0 ? [totalOf('Children: FX, dealing', dealing)] : []),
  ];
  const byChild = children.map((row) => ({ ...row, name: row.name === own ? 'Held directly' : label(row.name) }));
  const bars = largest(byInstrument).map(({ name, total }) => ({ label: name, value: total }));

  const residual = explained.residual.abs().max();
  if (groups.length === 0) return section('P&L explained', note('The strategy made no gain or loss.'));
  return section(
    'P&L explained',
    pair(
      await figure(attributionOf(explained), 'half', 260),
      await figure(barChart(bars, { title: `P&L by instrument, ${currency}`, format: '~s' }), 'half'),
    ),
    sourceTable(`By instrument, ${currency}`, byInstrument),
    children.some(({ name }) => name !== own) && sourceTable(`By child strategy, ${currency}`, byChild),
    note(
      'Income is dividends and coupons. Costs are trading costs, borrowing fees and tax. Slippage is in price. ' +
        `The most left unexplained on any day is ${residual < 0.005 ? 'under 0.01' : money(residual)} ${currency}.`,
    ),
  );
}

/** Enough digits for a fraction of a contract, and none to spare for a large holding. */
export const quantity = (value: number): string =>
  decimal(value, Number.isInteger(value) || Math.abs(value) >= 1e5 ? 0 : Math.abs(value) >= 10 ? 2 : 4);

/** `base` is the size of the value that weights are shares of, or NaN for none. */
export function portfolio(strategy: Strategy, date: string, base: number, label: Labeller): Html {
  const { rows } = strategy.portfolioTable({ at: date });
  const value = strategy.dailyHistory().asOf(date) ?? rows[0].value;
  const line = ({ level, name, type, currency, units, price, value, exposure }: PortfolioRow): Row => ({
    strong: type === 'strategy',
    cells: [
      markup`<span class="indent" style="padding-left:${Math.min(level, 8) * 14}px">${label(name)}</span>`,
      currency,
      level > 0 && signed(quantity(units)),
      level > 0 && (type === 'strategy' || type === 'position') && quantity(price),
      signed(money(value)),
      signed(percent(value / base, 1)),
      exposure !== 0 && signed(Number.isNaN(base) ? money(exposure) : percent(exposure / base, 1)),
    ],
  });
  const head = [
    '',
    minor('Currency'),
    'Units',
    minor('Price'),
    `Value, ${strategy.currency}`,
    minor('Weight'),
    'Exposure',
  ];
  return section(
    `Portfolio on ${date}`,
    table(head, rows.slice(0, MOST_TREE_ROWS).map(line)),
    more(rows.length, MOST_TREE_ROWS, 'strategy.portfolioTable()'),
    money(value) !== money(rows[0].value) &&
      note(
        `These are the latest prices. The net asset value, ${money(value)}, is from each strategy's last valuation day.`,
      ),
  );
}
