import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readPanel, writePanel } from 'tenorline/io';
import { Panel, simulatePanel, VintageData, znScores } from 'tenorline/panel';
import { afterAll, expect, it } from 'vitest';

const folder = mkdtempSync(join(tmpdir(), 'panel-'));
afterAll(() => rmSync(folder, { recursive: true }));

function read(text, options) {
  writeFileSync(join(folder, 'given.csv'), text);
  return readPanel(join(folder, 'given.csv'), options);
}

it('reads back exactly what it wrote: values, gaps, grades, odd names and the mark of later data', () => {
  const simulated = simulatePanel({ start: '2020-01-01', end: '2020-02-28', cids: ['NA', '=1,"x"'], xcats: ['007'] });
  const panel = simulated.update([
    znScores(simulated, { xcat: '007', minObs: 5 }),
    new VintageData({ ticker: 'USD_CPI', numberFirsts: 1 }).toPanel(),
    new Panel(
      [1e-300, null, -1.5e21].map((value, n) => ({ real_date: `2020-01-0${n + 1}`, cid: 'A', xcat: 'B', value })),
    ),
  ]);
  const back = readPanel(writePanel(join(folder, 'deep/panel.csv'), panel));
  expect([...back.rows()]).toEqual([...panel.rows()]);
  expect(back.reduce({ xcats: ['007ZN'] }).hindsight).toEqual(['zn-scores of 007 with iis: true']);
  expect(back.reduce({ xcats: ['007'] }).hindsight).toEqual([]);
  expect(readdirSync(join(folder, 'deep'))).toEqual(['panel.csv']);
});

it('writes the plain long format', () => {
  const panel = new Panel([{ real_date: '2024-01-02', cid: 'AUD', xcat: 'X', value: -0.5 }]);
  expect(readFileSync(writePanel(join(folder, 'plain.csv'), panel), 'utf8')).toBe(
    'real_date,cid,xcat,value\n2024-01-02,AUD,X,-0.5\n',
  );
});

it.each([
  [',cid,xcat,real_date,value,ticker\n0,AUD,X,2024-01-15 00:00:00,1.5,AUD_X\n1,AUD,X,2024-01-16 00:00:00,,AUD_X\n'],
  ['\uFEFFReal Date;CID;XCAT;Value\r\n16.01.2024;AUD;X;NaN\r\n15.01.2024;AUD;X;1,5\r\n'],
  [
    '[{"real_date":"2024-01-15","cid":"AUD","xcat":"X","value":1.5},{"real_date":"2024-01-16","cid":"AUD","xcat":"X","value":null}]',
  ],
  [
    'date,country,series,x\n2024-01-15,AUD,X,1.5\n2024-01-16,AUD,X,\n',
    { rename: { country: 'cid', series: 'xcat', x: 'value' } },
  ],
])('reads other spellings of the same panel (%#)', (text, options) => {
  expect([...read(text, options).rows()]).toEqual([
    { real_date: '2024-01-15', cid: 'AUD', xcat: 'X', value: 1.5 },
    { real_date: '2024-01-16', cid: 'AUD', xcat: 'X', value: null },
  ]);
});

it.each([
  ['real_date,cid,value\n2024-01-15,AUD,1\n', 'no column "xcat"'],
  ['real_date,cid,xcat,value\n2024-01-15,AUD,X,1\n2024-01-16,AUD,X,one\n', 'line 3, column "value"'],
  ['real_date,cid,xcat,value\n2024-01-15,AUD,X,1\n2024-01-16,A_B,X,1\n', 'line 3: A cid must be'],
  ['real_date,cid,xcat,value\n2024-01-15,AUD,X,1\n2024-01-15,AUD,X,2\n', 'two rows for 2024-01-15'],
  ['real_date,cid,xcat,value\n2024-01,AUD,X,1\n2024-02,AUD,X,2\n', 'whole months'],
  ['real_date,cid,xcat,value\n2024-01-15 17:00,AUD,X,1\n', 'time of day'],
])('refuses a faulty file, naming the place (%#)', (text, message) => {
  expect(() => read(text)).toThrow(message);
});

it('tells of numbers that it leaves out', () => {
  const warnings = [];
  read('real_date,cid,xcat,value,weight\n2024-01-15,AUD,X,1,2\n', { onWarning: (message) => warnings.push(message) });
  expect(warnings).toEqual([expect.stringContaining('column "weight" is no part of a panel')]);
});

it('tells of names that differ only in case', () => {
  const warnings = [];
  read('real_date,cid,xcat,value\n2024-01-15,AUD,X,1\n2024-01-16,aud,X,1\n', {
    onWarning: (message) => warnings.push(message),
  });
  expect(warnings).toEqual([expect.stringContaining('cids "AUD" and "aud" look alike')]);
});
