import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { readTable } from 'tenorline/io';
import { describe, expect, it } from 'vitest';
import { converted, fileOf } from './files.js';
import { arrow, COLUMNS, dateCell, HEADER, parquet, RECORDS, ROWS, SHEET, TIDY, workbook } from './sample.js';

function saved({
  separator = ',',
  end = '\n',
  header = HEADER,
  date = (x) => x,
  number = String,
  missing = '',
  rows = ROWS,
}) {
  const cells = rows.map(([first, ...rest]) => [date(first), ...rest.map((x) => (x === null ? missing : number(x)))]);
  const quoted = (cell) => (String(cell).includes(separator) ? `"${cell}"` : cell);
  return [...(header ? [header] : []), ...cells].map((row) => row.map(quoted).join(separator) + end).join('');
}

const grouped = (group, point) => (value) =>
  String(value)
    .replace('.', '#')
    .replace(/\B(?=(\d{3})+(#|$))/g, group)
    .replace('#', point);
const spelt = (spell) => saved({ date: (iso) => spell(Number(iso.slice(8)), iso.slice(8)) });
const SERIAL_OF_1_MARCH = 45352;
const secondsOf = (day) => 1709251200 + (day - 1) * 86400;
const [head, ...body] = TIDY.trimEnd().split('\n');
const keyed = (pick) => Object.fromEntries(RECORDS.map((record) => [record.date, pick(record)]));

const TEXT = {
  'a byte-order mark': `\uFEFF${TIDY}`,
  'UTF-16, little-endian': iconv.encode(TIDY, 'utf-16le', { addBOM: true }),
  'UTF-16, big-endian': iconv.encode(TIDY, 'utf-16be', { addBOM: true }),
  'UTF-16 with no mark': iconv.encode(TIDY, 'utf-16le'),
  'a Windows code page': iconv.encode(saved({ number: (x) => `€${x}` }), 'windows-1252'),
  gzip: gzipSync(TIDY),
  semicolons: saved({ separator: ';' }),
  tabs: saved({ separator: '\t' }),
  bars: saved({ separator: '|' }),
  'runs of spaces': saved({ separator: '   ', missing: 'NA' }),
  'spaces after commas': saved({ separator: ', ' }),
  'a line that declares the separator': `sep=;\n${saved({ separator: ';' })}`,
  'quotes around everything': TIDY.replace(/[^,\n]+/g, '"$&"'),
  'a separator at the end of each line': saved({ end: ',\n' }),
  CRLF: saved({ end: '\r\n' }),
  CR: saved({ end: '\r' }),
  'mixed line ends': TIDY.replace('\n', '\r\n'),
  'no last line end': TIDY.trimEnd(),
  'decimal commas': saved({ separator: ';', number: grouped('', ',') }),
  'decimal commas in quotes': saved({ number: grouped('', ',') }),
  'commas in thousands': saved({ number: grouped(',', '.') }),
  'points in thousands': saved({ separator: ';', number: grouped('.', ',') }),
  'narrow spaces in thousands': saved({ separator: ';', number: grouped('\u202f', ',') }),
  'dollar signs': saved({ number: (x) => `$${x}` }),
  exponents: saved({ number: (x) => x.toExponential() }),
  'title rows': `ACME Corp., daily prices\nExported,2024-03-14\n\n${TIDY}`,
  'a title padded with separators': `ACME,,,,,\n,,,,,\n${TIDY}`,
  'a row of units': [head, ',USD,USD,USD,USD,shares', ...body].join('\n'),
  'a footer': `${TIDY}\nSource: the exchange, 14 March\n4 rows\n`,
  'a row of totals': `${TIDY}Total,,,,,2351530\n`,
  'empty rows and comments': [head, '', body[0], ',,,,,', '# checked', ...body.slice(1), '', ''].join('\n'),
  'the header again': [head, ...body.slice(0, 2), head, ...body.slice(2)].join('\n'),
  'no header': saved({ header: null }),
  'header case and spacing': saved({ header: [' DATE', 'Open ', 'HIGH', ' low ', 'Close Price', '<VOL>'] }),
  'an unnamed date column': saved({ header: ['', ...HEADER.slice(1)] }),
  'row numbers': [`,${head}`, ...body.map((line, i) => `${i},${line}`)].join('\n'),
  'the columns reversed': TIDY.replace(/.+/g, (line) => line.split(',').reverse().join()),
  'two header rows': ['Price,Open,High,Low,Close,Volume', 'Ticker,A,A,A,A,A', 'Date,,,,,', ...body].join('\n'),
  'newest first': saved({ rows: ROWS.toReversed() }),
  'no order': saved({ rows: [ROWS[2], ROWS[0], ROWS[3], ROWS[1]] }),
  'a row twice': saved({ rows: [...ROWS, ROWS[3]] }),
  '08/03/2024': spelt((_, dd) => `${dd}/03/2024`),
  '3/8/2024': spelt((day) => `3/${day}/2024`),
  '3/8/24': spelt((day) => `3/${day}/24`),
  '08.03.24': spelt((_, dd) => `${dd}.03.24`),
  '2024/3/8': spelt((day) => `2024/3/${day}`),
  '20240308': spelt((_, dd) => `202403${dd}`),
  '8-Mar-24': spelt((day) => `${day}-Mar-24`),
  'Mar 8, 2024': spelt((day) => `Mar ${day}, 2024`),
  '8. März 2024': spelt((day) => `${day}. März 2024`),
  '2024年3月8日': spelt((day) => `2024年3月${day}日`),
  'midnight with an offset': spelt((day, dd) => `2024-03-${dd} 00:00:00-0${day < 10 ? 5 : 4}:00`),
  '12:00 AM': spelt((day) => `3/${day}/2024 12:00:00 AM`),
  'the time of the close': spelt((day) => `3/${day}/2024 16:00`),
  'Excel serial dates': spelt((day) => SERIAL_OF_1_MARCH + day - 1),
  'Unix seconds': spelt(secondsOf),
  'Unix milliseconds': spelt((day) => secondsOf(day) * 1000),
  ...Object.fromEntries(
    ['NA', 'N/A', '#N/A', 'null', 'NaN', '-', '.', 'ND'].map((missing) => [
      `${missing} for missing`,
      saved({ missing }),
    ]),
  ),
};

const JSON_SHAPES = {
  records: RECORDS,
  'wrapped records': { status: 'ok', result: { bars: RECORDS } },
  columns: COLUMNS,
  rows: [HEADER, ...ROWS],
  'names, an index and data': { columns: HEADER.slice(1), index: COLUMNS.date, data: ROWS.map((row) => row.slice(1)) },
  'records by date': { meta: { symbol: 'ACME' }, series: keyed(({ date, ...rest }) => rest) },
  'values by column and date': Object.fromEntries(
    HEADER.slice(1).map((name) => [name, keyed((record) => record[name])]),
  ),
};

describe('a price file converts to the same CSV when it is saved with', () => {
  it.each(Object.entries(TEXT))('%s', (_, content) => expect(converted(content)).toBe(TIDY));
  it.each(Object.entries(JSON_SHAPES))('JSON: %s', (_, value) => {
    expect(converted(JSON.stringify(value, null, 1))).toBe(TIDY);
  });
  it('JSON Lines', () => expect(converted(RECORDS.map((one) => JSON.stringify(one)).join('\n'))).toBe(TIDY));
  it('xlsx', async () => expect(converted(await workbook())).toBe(TIDY));
  it('xlsx with a cover sheet and a title', async () => {
    const cover = { sheet: 'About', data: [['Exported', dateCell('2024-03-14')]] };
    expect(converted(await workbook([cover, { sheet: 'Prices', data: [['ACME'], [], ...SHEET] }]))).toBe(TIDY);
  });
  it('Parquet', () => expect(converted(parquet())).toBe(TIDY));
  it.each(['file', 'stream'])('Arrow, as a %s', (format) => expect(converted(arrow(format))).toBe(TIDY));
});

it('shows what it inferred', () => {
  const text = saved({
    separator: ';',
    number: grouped('.', ','),
    rows: ROWS.toReversed(),
    date: (iso) => `${iso.slice(8)}.03.2024`,
  });
  const { layout, warnings } = readTable(fileOf(iconv.encode(`Kurse in €\n${text}`, 'windows-1252')));
  expect(layout).toMatchObject({
    format: 'csv',
    encoding: 'windows-1252',
    separator: ';',
    decimal: ',',
    dateFormat: 'DMY',
  });
  expect(layout).toMatchObject({ headerLine: 2, firstLine: 3, lastLine: 6, order: 'newest first', intraday: false });
  expect(warnings).toEqual([expect.stringContaining('windows-1252')]);
});

it('drops percent signs without rescaling, and says where they were', () => {
  const table = readTable(fileOf('date,change\n2024-03-08,0.36%\n2024-03-11,(1.5%)\n2024-03-12,−2 %\n'));
  expect([...table.frame().column('change').values]).toEqual([0.36, -1.5, -2]);
  expect(table.layout.columns[1]).toEqual({ source: 'change', name: 'change', role: 'number', percent: true });
});
