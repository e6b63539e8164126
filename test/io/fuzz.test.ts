import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { TenorlineError } from 'tenorline';
import { checkData, readTable } from 'tenorline/io';
import { expect, it } from 'vitest';
import { converted, fileOf, lines } from './files.js';
import { arrow, COLUMNS, parquet, RECORDS, TIDY, workbook } from './sample.js';

const SCRAPS = [
  ...',;\t\n\r"\' .-+%/:#[]{}\0é',
  '',
  '0',
  '13',
  '1e999',
  'null',
  'Z',
  'date',
  'close',
  'contract',
  '2024-03-08',
  '__proto__',
];
const edit = fc.tuple(
  fc.nat(100_000),
  fc.nat(12),
  fc.oneof(fc.constantFrom(...SCRAPS), fc.uint8Array({ maxLength: 3 })),
);

/** Binary formats keep their length, so that the damage reaches past their first checks. */
function damage(bytes, edits, keepLength) {
  return edits.reduce((before, [position, cut, scrap]) => {
    const [at, added] = [position % (before.length + 1), Buffer.from(scrap)];
    return Buffer.concat([before.subarray(0, at), added, before.subarray(at + (keepLength ? added.length : cut))]);
  }, Buffer.from(bytes));
}

const scale = Number(process.env.FUZZ_SCALE ?? 1);

it.each([
  ['CSV', () => TIDY, 400],
  [
    'European CSV',
    () => lines('Kurse', 'Datum;Schluss;Rendite', '13.03.24;1.234,5;2%', '12.03.24;999,25;-1,5%', 'Ende'),
    300,
  ],
  [
    'futures',
    () => lines('date,root,contract,close', '2024-03-08,ES,H24,1', '2024-03-08,ES,M24,2', '2024-03-11,ES,H24,3'),
    300,
  ],
  ['actions', () => lines('date,close,dividend,split,adjClose', '2024-03-08,100,0,1,49', '2024-03-11,50,1,2,50'), 300],
  ['intraday bars', () => lines('2024-03-08,09:30Z,1,2,1,2', '2024-03-08,09:31Z,2,3,2,3'), 300],
  ['JSON records', () => JSON.stringify(RECORDS), 200],
  ['JSON columns', () => JSON.stringify({ data: COLUMNS }), 200],
  ['xlsx', workbook, 40, true],
  ['Parquet', parquet, 60, true],
  ['Arrow', arrow, 60, true],
])('damaged %s gives a result or an error of our own', async (_, make, runs, binary) => {
  const [bytes, file] = [await make(), fileOf('')];
  const outcomes = new Set();
  const reads = (edits) => {
    writeFileSync(file, damage(bytes, edits, binary));
    try {
      const table = readTable(file);
      const { stamps } = table.frame().index;
      expect(stamps.every(Number.isFinite)).toBe(true);
      expect([...table.csvLines()].length).toBeGreaterThan(stamps.length);
      outcomes.add('result');
      if (!binary) checkData(file);
    } catch (error) {
      if (!(error instanceof TenorlineError)) throw error;
      outcomes.add('error');
    }
  };
  fc.assert(fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), reads), {
    seed: 20240308,
    numRuns: runs * scale,
  });
  expect(outcomes).toEqual(new Set(['result', 'error']));
});

it('reads every number back exactly as it was written', () => {
  const number = fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }).filter((x) => x !== 0),
    fc.tuple(fc.integer(), fc.nat(9)).map(([digits, places]) => Number(`${digits}e-${places}`)),
  );
  const roundTrips = (values) => {
    const text = lines('date,x', ...values.map((value, i) => `${2000 + i}-01-01,${value}`));
    expect(converted(text)).toBe(text);
  };
  fc.assert(fc.property(fc.array(number, { minLength: 30, maxLength: 60 }), roundTrips), { seed: 1, numRuns: 30 });
});
