import { truncateSync } from 'node:fs';
import { deflateRawSync } from 'node:zlib';
import { CompressionType, setCompressionCodec, tableFromArrays, tableToIPC } from '@uwdata/flechette';
import iconv from 'iconv-lite';
import { FileError, readTable } from 'tenorline/io';
import { describe, expect, it } from 'vitest';
import { converted, fileOf, lines, thrownBy } from './files.js';
import { parquet, SHEET, TIDY, workbook } from './sample.js';

const closes = (...rows) => lines('date,close', ...rows);

describe('a file that is wrong or ambiguous is refused at its line and column', () => {
  it.each([
    ['1,234 either way', closes('2024-03-08,"1,234"'), 2, 'close', /1234 .* 1\.234 .*--decimal/],
    ['1.234 among semicolons', lines('date;close', '2024-03-08;1.234'), 2, 'close', /--decimal/],
    ['both decimal marks', lines('date;close', '2024-03-08;1.5', '2024-03-11;2,5'), 3, 'close', /--decimal/],
    ['both date orders', closes('13/03/2024,1', '03/14/2024,2'), 3, 'date', /read as DMY.*--date-format/],
    ['a year at either end', closes('24/03/13,1', '24/03/14,2'), 2, 'date', /begin or end with the year/],
    ['a short row', lines('date,open,close', '2024-03-08,1,2', '2024-03-11,3'), 3, 'close', /2 cells.* has 3/],
    ['an unquoted decimal comma', closes('2024-03-08,100,5', '2024-03-11,101,5'), 2, '3', /3 cells.*quotes/],
    ['a bad first date', closes('soon,1', '2024-03-11,2'), 2, 'date', /"soon" is not a date/],
    ['a bad last date', closes('2024-03-08,1', '2024-O3-11,2'), 3, 'date', /--last-line/],
    ['a missing date', closes('2024-03-08,1', ',2', '2024-03-12,3'), 3, 'date', /missing/],
    ['a last line cut short', closes('2024-03-08,1', '2024-03-'), 3, 'date', /not a date/],
    ['text between rows', closes('2024-03-08,1', 'halted', '2024-03-12,3'), 3, 'date', /"halted"/],
    ['an impossible time', closes('2024-03-08 25:00,1'), 2, 'date', /not a date or time that exists/],
    ['infinity', closes('2024-03-08,1e999'), 2, 'close', /not a finite number/],
    ['some percent signs', lines('date,rate', '2024-03-08,5%', '2024-03-11,0.05'), 3, 'rate', /percent sign/],
    ['32nds', closes("2024-03-08,110'165"), 2, 'close', /32nds/],
    ['two columns of one name', lines('date,Close,close', '2024-03-08,1,2'), 1, 'close', /--columns/],
    ['times with no zone', closes('2024-03-08 09:30,1', '2024-03-08 09:31,2'), 2, 'date', /--timezone/],
    ['an evening in UTC', closes('2024-03-07T23:00Z,1', '2024-03-10T23:00Z,2'), 2, 'date', /--timezone/],
    ['prices that could be dates', lines('Kurs;Tag', '45000;20240307', '46000;20240308'), 2, 'Kurs', /--date-column/],
    ['a date beside each series', lines('Date,A,Date.1,B', '2024-03-07,1,2024-03-06,5'), 2, 'Date.1', /own dates/],
    ['a date in parts', lines('year,month,close', '2023,3,1', '2024,4,2'), 2, 'month', /one column/],
    ['an open quote', closes('2024-03-08,"1', '2024-03-11,2'), 2, undefined, /quote/],
    ['a date twice in JSON', '{"2024-03-08":1,\n"2024-03-08":2}', 2, undefined, /twice/],
  ])('%s', (_, content, line, column, message) => {
    const file = fileOf(content);
    const error = thrownBy(() => readTable(file));
    expect(error).toBeInstanceOf(FileError);
    expect(error).toMatchObject({ file, line, column, message: expect.stringMatching(message) });
  });

  it('and so are two stray quotes that would swallow a row', () => {
    const text = lines('date,close,note', '2024-03-08,1,"a', '2024-03-11,2,b"');
    expect(() => converted(text)).toThrow(/line 2: a quote/);
  });

  it('counts the lines within a quoted cell', () => {
    expect(() => converted(lines('date,close,note', '2024-03-08,1,"a\nb"', '2024-03-11,x,c'))).toThrow(/line 4/);
  });

  it.each([
    ['', /empty/],
    ['date,close\n', /no rows/],
    ['<!DOCTYPE html><p>Too many requests', /web page/],
    ['{"error":"limit"}', /no table/],
    ['{"format":"tenorline-table","version":2}', /format version is 2/],
    [Buffer.from('d0cf11e0a1b11ae1', 'hex'), /old \.xls/],
    [parquet().subarray(0, 200), /cannot be read as parquet/],
  ])('names what is wrong with a file that holds no table (%#)', (content, message) => {
    expect(() => converted(content)).toThrow(message);
  });
});

describe('options settle what the file does not', () => {
  it.each([
    [{ dateFormat: 'DMY' }, closes('03/04/2024,1'), '2024-04-03,1'],
    [{ dateFormat: 'MDY' }, closes('03/04/2024,1'), '2024-03-04,1'],
    [{ dateFormat: 'YMD' }, closes('24/03/04,1'), '2024-03-04,1'],
    [{ dateFormat: 'excel1904' }, closes('43897,1'), '2024-03-08,1'],
    [{ decimal: '.' }, closes('2024-03-08,"1,234"'), '2024-03-08,1234'],
    [{ decimal: ',' }, closes('2024-03-08,"1,234"'), '2024-03-08,1.234'],
    [{ missing: ['-99.99'] }, closes('2024-03-08,-99.990'), '2024-03-08,'],
    [{ duplicates: 'first' }, closes('2024-03-08,1', '2024-03-08,2'), '2024-03-08,1'],
    [{ duplicates: 'last' }, closes('2024-03-08,1', '2024-03-08,2'), '2024-03-08,2'],
    [{ lastLine: 2 }, closes('2024-03-08,1', 'junk,2'), '2024-03-08,1'],
    [{ headerLine: 3 }, closes('2024-03-07,9', 'day,price', '2024-03-08,1'), '2024-03-08,1'],
    [{ separator: '~' }, 'date~close\n2024-03-08~1', '2024-03-08,1'],
    [{ columns: ['close', 'date'] }, '1,2024-03-08', '2024-03-08,1'],
    [{ rename: { Kurs: 'close' }, ignore: ['Last'] }, 'Tag,Last,Kurs\n2024-03-08,?!,1', '2024-03-08,1'],
    [{ dateColumn: 'when', ignore: ['date'] }, 'date,when,close\n2020-01-01,2024-03-08,1', '2024-03-08,1'],
    [{ timezone: 'Europe/Berlin' }, closes('2024-03-07T23:00Z,1', '2024-03-10T23:00Z,2'), '2024-03-08,1\n2024-03-11,2'],
  ])('%j', (options, content, row) => expect(converted(content, options)).toBe(closes(row)));

  it('takes an encoding', () => {
    const bytes = iconv.encode('date,Цена\n2024-03-08,1\n', 'windows-1251');
    expect(converted(bytes, { encoding: 'windows-1251' })).toBe('date,Цена\n2024-03-08,1\n');
  });

  it('asks which of two sheets of prices to read', async () => {
    const book = await workbook(['A', 'B'].map((sheet, i) => ({ sheet, data: SHEET.slice(0, 3 + 2 * i) })));
    expect(() => converted(book)).toThrow(/--sheet.*"A", "B"/);
    expect(converted(book, { sheet: 'B' })).toBe(TIDY);
  });

  it('finds proof of a convention far down the file', () => {
    const days = Array.from({ length: 300 }, (_, i) => `01/02/${1700 + i},"1,500"`);
    const frame = readTable(fileOf(closes(...days, '13/02/2024,"2,5"'))).frame();
    expect([frame.dates[0], frame.column('close').first()]).toEqual(['1700-02-01', 1.5]);
  });

  it('refuses a misspelt option or column', () => {
    expect(() => converted(TIDY, { dateFormt: 'DMY' })).toThrow(/Did you mean "dateFormat"/);
    expect(() => converted(TIDY, { rename: { volme: 'x' } })).toThrow(/Did you mean "volume"/);
  });
});

describe('intraday times', () => {
  const inNewYork = (...rows) => readTable(fileOf(lines('Date,Time,Close', ...rows)), { timezone: 'America/New_York' });

  it('follow the zone through a change of the clocks', () => {
    const { dates } = inNewYork('2024-03-08,09:30,1', '2024-03-08,3:59 PM,2', '2024-03-11,09:30,3').frame();
    expect(dates).toEqual(['2024-03-08T14:30:00Z', '2024-03-08T20:59:00Z', '2024-03-11T13:30:00Z']);
  });

  it('keep both passes of a repeated hour', () => {
    const rows = ['0030', '0100', '0130', '0100', '0130', '0200'].map((time, i) => `2024-11-03,${time},${i}`);
    const hours = ['04:30', '05:00', '05:30', '06:00', '06:30', '07:00'].map((time) => `2024-11-03T${time}:00Z`);
    expect(inNewYork(...rows).frame().dates).toEqual(hours);
    expect([
      ...inNewYork(...rows.toReversed())
        .frame()
        .column('close').values,
    ]).toEqual([0, 1, 2, 3, 4, 5]);
  });

  it('refuse an hour that the clocks skip', () => {
    expect(() => inNewYork('2024-03-10,01:30,1', '2024-03-10,02:30,2')).toThrow(/line 3.*does not exist/);
  });
});

describe('layouts', () => {
  it('reads a long file by key, and side by side', () => {
    const table = readTable(fileOf(lines('symbol,date,close', 'NA,2024-03-11,3', 'A,2024-03-08,1', 'A,2024-03-11,2')));
    expect(table.keys).toEqual(['A', 'NA']);
    expect(table.frame('NA').toJSON()).toEqual({ dates: ['2024-03-11'], columns: { close: [3] } });
    expect(table.frame().toJSON().columns).toEqual({ A: [1, 2], NA: [NaN, 3] });
    expect([...table.csvLines()].join('')).toBe(
      lines('date,symbol,close', '2024-03-08,A,1', '2024-03-11,A,2', '2024-03-11,NA,3'),
    );
  });

  it('keeps tickers that look like fields or numbers', () => {
    expect(readTable(fileOf('Date,LOW,C,7203\n2024-03-08,1,2,3')).frame().columns).toEqual(['LOW', 'C', '7203']);
  });

  it('does not take the level of an index for a date', () => {
    expect(converted('Tag,Index\n2024-03-08,17814')).toBe('date,Index\n2024-03-08,17814\n');
  });

  it('with no header, tells an adjusted close from a fractional volume', () => {
    const fifth = (a, b) =>
      readTable(fileOf(`2024-03-07,9,11,8,10,${a},70\n2024-03-08,9,11,8,11,${b},80`)).frame().columns[4];
    expect([fifth(9.5, 10.45), fifth(9.5, 3.25)]).toEqual(['adjClose', 'volume']);
  });

  it('takes the settlement as the close, ahead of the last price', () => {
    expect(converted('Date,Last,Settle\n2024-03-08,1,2')).toBe('date,close,Last\n2024-03-08,2,1\n');
  });

  it('stops at a second table, and says so', () => {
    const table = readTable(fileOf(lines(',RF', '202401,0.4', '202402,0.5', '', 'Yearly', ',RF', '2023,4.9')));
    expect(table.frame().dates).toEqual(['2024-01-01', '2024-02-01']);
    expect(table.warnings[0]).toMatch(/second table.*line 6/);
  });
});

// 64 doubles of 101.25, as the lz4 and zstd programs pack them.
it.each([
  ['LZ4_FRAME', '04224d186440a715000000100001003050594007000f0800ffdd50000050594000000000a2bbf37f'],
  ['ZSTD', '28b52ffd0458950000480000000000505940000200f02b0a567004d69c289f'],
])('reads Arrow compressed with %s', (name, hex) => {
  const close = new Float64Array(64).fill(101.25);
  const date = Array.from(close, (_, i) => `${1950 + i}-01-02`);
  const isClose = (bytes) => Buffer.from(close.buffer).equals(bytes);
  setCompressionCodec(CompressionType[name], { encode: (bytes) => (isClose(bytes) ? Buffer.from(hex, 'hex') : bytes) });
  const bytes = Buffer.from(
    tableToIPC(tableFromArrays({ date, close }), { format: 'file', codec: CompressionType[name] }),
  );
  expect(bytes.includes(hex, 'hex')).toBe(true);
  expect(readTable(fileOf(bytes)).frame().column('close').values).toEqual(close);
});

/** A zip with one entry of zeros, which declares `size`. */
function zipOfZeros(count, size) {
  const [name, packed] = [Buffer.from('xl/workbook.xml'), deflateRawSync(Buffer.alloc(count))];
  const [local, central, end] = [30, 46, 22].map((length) => Buffer.alloc(length));
  local.write('PK\x03\x04');
  local.writeUInt16LE(name.length, 26);
  central.write('PK\x01\x02');
  central.writeUInt16LE(8, 10);
  central.writeUInt32LE(packed.length, 20);
  central.writeUInt32LE(size, 24);
  central.writeUInt16LE(name.length, 28);
  end.write('PK\x05\x06');
  end.writeUInt16LE(1, 10);
  end.writeUInt32LE(local.length + name.length + packed.length, 16);
  return Buffer.concat([local, name, packed, central, name, end]);
}

describe('limits', () => {
  it.each([
    ['a zip that declares 4 GB', () => zipOfZeros(1000, 4e9), /500,000,000 bytes once unpacked/],
    ['a zip of padding', () => zipOfZeros(3e7, 3e7), /200 times its size/],
    ['a zip that understates its size', () => zipOfZeros(1e6, 100), /more than it declares/],
    ['too many columns', () => `2024-03-08${',1'.repeat(20_000)}`, /20,000 columns/],
    ['too many rows', () => `${TIDY}${'\n'.repeat(10_001_000)}`, /10,000,000 rows/],
    ['an endless line', () => `${TIDY}${'9'.repeat(1_000_001)}`, /line 6.*1,000,000 characters/],
  ])('refuse %s', (_, make, message) => {
    expect(thrownBy(() => converted(make()))).toMatchObject({
      code: 'FILE_TOO_LARGE',
      message: expect.stringMatching(message),
    });
  });

  it('refuse a large file by its size alone', () => {
    const file = fileOf('');
    truncateSync(file, 500_000_001);
    expect(() => readTable(file)).toThrow(/500,000,000 bytes/);
  });
});
