// A run's results as flat tables.
import type { Strategy } from '../../engine/strategy.js';
import type { Frame } from '../../series/frame.js';
import { Series } from '../../series/series.js';
import type { OutputCell } from '../csv-text.js';

export type ColumnType = 'date' | 'time' | 'text' | 'number' | 'boolean';

export interface OutputTable {
  readonly columns: readonly (readonly [name: string, type: ColumnType])[];
  readonly rows: () => Iterable<readonly OutputCell[]>;
}

export const TABLE_NAMES = ['history', 'positions', 'trades', 'journal'] as const;
export type TableName = (typeof TABLE_NAMES)[number];

export function timeTable(table: Series | Frame): OutputTable {
  const series = table instanceof Series ? [table] : table.columns.map((name) => table.column(name));
  const { index } = table;
  return {
    columns: [
      ['date', index.intraday ? 'time' : 'date'],
      ...series.map(({ name = 'value' }) => [name, 'number'] as const),
    ],
    *rows() {
      const columns = series.map(({ values }) => values);
      for (let row = 0; row < index.length; row++) yield [index.label(row), ...columns.map((values) => values[row])];
    },
  };
}

function recordTable<Item>(types: { [Key in keyof Item]?: ColumnType }, items: () => Iterable<Item>): OutputTable {
  const names = Object.keys(types) as (keyof Item & string)[];
  return {
    columns: names.map((name) => [name, types[name]!]),
    *rows() {
      for (const item of items()) yield names.map((name) => item[name] as OutputCell);
    },
  };
}

interface Position {
  readonly date: string;
  readonly instrument: string;
  readonly type: 'position' | 'cash' | 'receivable';
  readonly units: number;
  readonly price: number;
  /** What it adds to the strategy's value, in `currency`. */
  readonly value: number;
  readonly currency: string;
}

function* positionsOf(strategy: Strategy): Generator<Position> {
  const { ledger } = strategy;
  for (const date of strategy.dailyHistory().dates) {
    for (const { instrument, units, price, value } of ledger.holdings(date)) {
      yield { date, instrument: instrument.name, type: 'position', units, price, value, currency: instrument.currency };
    }
    for (const [type, balances] of [
      ['cash', ledger.cash(date)],
      ['receivable', ledger.receivables(date)],
    ] as const) {
      for (const [currency, value] of Object.entries(balances)) {
        yield { date, instrument: `${currency} ${type.toUpperCase()}`, type, units: value, price: 1, value, currency };
      }
    }
  }
}

const TRADED = { date: 'date', time: 'time', instrument: 'text', units: 'number', price: 'number' } as const;
const CAUSE = { orderId: 'number', roll: 'boolean' } as const;

export function resultTable(strategy: Strategy, name: TableName): OutputTable {
  const { ledger } = strategy;
  switch (name) {
    case 'history':
      return timeTable(strategy.history().rename('value'));
    case 'positions':
      return recordTable<Position>(
        {
          date: 'date',
          instrument: 'text',
          type: 'text',
          units: 'number',
          price: 'number',
          value: 'number',
          currency: 'text',
        },
        () => positionsOf(strategy),
      );
    case 'trades':
      return recordTable({ ...TRADED, cost: 'number', currency: 'text', ...CAUSE }, () => ledger.trades());
    case 'journal':
      return recordTable(
        { ...TRADED, kind: 'text', amount: 'number', currency: 'text', account: 'text', ...CAUSE },
        () => ledger.scan(),
      );
  }
}
