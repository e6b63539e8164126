import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parquetMetadata, parquetReadObjects } from 'hyparquet';
import { Frame, Series } from 'tenorline';
import { Stock } from 'tenorline/instruments';
import { manifestOf, readTable, verifyRun, writeResults, writeTable } from 'tenorline/io';
import { ScriptedStrategy, testEnvironment } from 'tenorline/testing';
import { describe, expect, it } from 'vitest';
import { folderOf, lines } from './files.js';

/** Buys two shares at 100, for a cost of 1. */
function backtest({ closes = [100, 110], ticker = 'ACME', ...options } = {}) {
  testEnvironment({ bars: { ACME: closes } });
  const stock = new Stock({ ticker, bars: 'ACME', currency: 'USD', costs: { bps: 50 } });
  const script = (timeline) => timeline.at('2024-03-04', ({ orders }) => orders.trade(stock, 2));
  return new ScriptedStrategy({ currency: 'USD', startDate: '2024-03-04', ...options, script });
}

async function written(strategy, options?) {
  const folder = join(folderOf(), 'new');
  await writeResults(folder, strategy, options);
  return { folder, text: (name) => readFileSync(join(folder, name), 'utf8') };
}

describe('writeResults', () => {
  it('writes four tables and the manifest', async () => {
    const { folder, text } = await written(backtest());
    expect(readdirSync(folder).sort()).toEqual([
      'history.csv',
      'journal.csv',
      'manifest.json',
      'positions.csv',
      'trades.csv',
    ]);
    expect(text('history.csv')).toBe(lines('date,value', '2024-03-04,999', '2024-03-05,1019'));
    expect(text('trades.csv')).toBe(
      lines(
        'date,time,instrument,units,price,cost,currency,orderId,roll',
        '2024-03-04,2024-03-04T21:00:00Z,ACME,2,100,1,USD,1,false',
      ),
    );
    expect(text('positions.csv')).toContain(
      lines('2024-03-05,ACME,position,2,110,220,USD', '2024-03-05,USD CASH,cash,799,1,799,USD'),
    );
  });

  it('gives JSON a version and the manifest', async () => {
    const { text } = await written(backtest(), { format: 'json', tables: ['journal'] });
    const { format, version, manifest, rows } = JSON.parse(text('journal.json'));
    expect([format, version]).toEqual(['tenorline-results', 1]);
    expect(manifest).toMatchObject({
      options: { startDate: '2024-03-04', endDate: '2024-03-05' },
      results: { finalValue: 1019 },
    });
    expect(manifest.packageVersion).toBe(
      JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')).version,
    );
    expect(rows.map(({ kind, amount }) => [kind, amount])).toEqual([
      ['deposit', 1000],
      ['trade', -200],
      ['cost', -1],
    ]);
  });

  it('gives Parquet typed columns and the manifest', async () => {
    const { folder } = await written(backtest(), { format: 'parquet' });
    const file = new Uint8Array(readFileSync(join(folder, 'trades.parquet'))).buffer;
    const time = new Date('2024-03-04T21:00:00Z');
    expect(await parquetReadObjects({ file })).toMatchObject([
      { date: new Date('2024-03-04'), time, instrument: 'ACME', units: 2, roll: false },
    ]);
    expect(JSON.parse(parquetMetadata(file).key_value_metadata[0].value).manifest.results.finalValue).toBe(1019);
  });

  it.each(['csv', 'json', 'parquet'])(
    'writes a history in %s that reads back, and a table with no rows',
    async (format) => {
      const { folder } = await written(backtest(), { format });
      expect([
        ...readTable(join(folder, `history.${format}`))
          .frame()
          .column('value').values,
      ]).toEqual([999, 1019]);
      const idle = new ScriptedStrategy({ currency: 'USD', startDate: '2024-03-04', script: () => {} });
      expect(readdirSync((await written(idle, { format })).folder)).toContain(`trades.${format}`);
    },
  );

  it.each(['=SUM(A1)', '+1', '-1', '@X'])('keeps the name %s text in a spreadsheet', async (ticker) => {
    const { folder, text } = await written(backtest({ ticker }));
    expect(text('trades.csv')).toContain(`,'${ticker},2,`);
    expect(readTable(join(folder, 'positions.csv')).keys).toContain(ticker);
  });

  it('leaves the old files, and no half file, when one cannot be written', async () => {
    const folder = folderOf({ 'history.csv': 'old' });
    mkdirSync(join(folder, 'journal.csv'));
    await expect(writeResults(folder, backtest())).rejects.toThrow(/journal\.csv: this is a folder/);
    expect(readdirSync(folder).sort()).toEqual(['history.csv', 'journal.csv']);
    expect(readFileSync(join(folder, 'history.csv'), 'utf8')).toBe('old');
    await expect(writeResults(join(folder, 'history.csv'), backtest())).rejects.toThrow(/file, not a folder/);
  });
});

describe('verifyRun', () => {
  it('shows that a run repeats', async () => {
    const { folder } = await written(backtest());
    expect(verifyRun(join(folder, 'manifest.json'), backtest())).toEqual({ repeats: true, differences: [] });
  });

  it('names the data or the option that changed', () => {
    const manifest = manifestOf(backtest());
    expect(verifyRun(manifest, backtest({ closes: [100, 110.000001] }))).toMatchObject({
      repeats: false,
      differences: expect.arrayContaining(['The data bars:ACME has changed.']),
    });
    expect(verifyRun(manifest, backtest({ initialCash: 5 })).differences[0]).toBe(
      'Option "initialCash" was not set, and is 5.',
    );
  });

  it('refuses a file from a later format', async () => {
    const { folder, text } = await written(backtest());
    writeFileSync(join(folder, 'later.json'), text('manifest.json').replace('"version": 1', '"version": 2'));
    expect(() => verifyRun(join(folder, 'later.json'), backtest())).toThrow(/format version is 2/);
  });
});

it.each(['csv', 'json', 'parquet'])('writeTable keeps every bit, gap and instant in %s', async (format) => {
  const file = join(folderOf(), `table.${format}`);
  const times = ['2024-03-08T14:30:00Z', '2024-03-08T14:30:00.250Z'];
  const frame = new Frame({ times, columns: { 'a,"b"': [0.1 + 0.2, NaN], '=c': [-1e-300, 1 / 3] } });
  await writeTable(file, frame);
  expect(readTable(file).frame().toJSON()).toEqual(frame.toJSON());
  await expect(writeTable('table.xls', new Series({ dates: [], values: [] }))).rejects.toThrow(/must end in/);
});
