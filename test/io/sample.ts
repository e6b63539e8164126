// One small price file, in every format.
import { tableFromArrays, tableToIPC, dateDay } from '@uwdata/flechette';
import { parquetWriteBuffer } from 'hyparquet-writer';
import writeWorkbook from 'write-excel-file/node';

export const HEADER = ['date', 'open', 'high', 'low', 'close', 'volume'];
export const ROWS = [
  ['2024-03-08', 1201.5, 1215.25, 1198.75, 1210.5, 1250300],
  ['2024-03-11', 1210.25, 1222, 1205.5, 1219.75, null],
  ['2024-03-12', 1219, 1230.5, 1211.25, 1214, 1100250],
  ['2024-03-13', 1214.5, 1218.75, 998.5, 999.25, 980],
];
export const TIDY = [HEADER, ...ROWS].map((row) => `${row.join()}\n`).join('');

export const COLUMNS = Object.fromEntries(HEADER.map((name, i) => [name, ROWS.map((row) => row[i])]));
export const RECORDS = ROWS.map((row) => Object.fromEntries(HEADER.map((name, i) => [name, row[i]])));
const dates = COLUMNS.date.map((date) => new Date(date));

export const dateCell = (date) => ({ value: new Date(date), type: Date, format: 'yyyy-mm-dd' });
export const SHEET = [HEADER, ...ROWS.map(([date, ...rest]) => [dateCell(date), ...rest])];
export const workbook = (data = SHEET) => writeWorkbook(data).toBuffer();

export function parquet() {
  const types = { date: 'TIMESTAMP', volume: 'INT64' };
  const data = { ...COLUMNS, date: dates, volume: COLUMNS.volume.map((volume) => volume && BigInt(volume)) };
  const columnData = HEADER.map((name) => ({ name, data: data[name], type: types[name] ?? 'DOUBLE' }));
  return Buffer.from(parquetWriteBuffer({ columnData }));
}

export const arrow = (format = 'file') =>
  Buffer.from(tableToIPC(tableFromArrays({ ...COLUMNS, date: dates }, { types: { date: dateDay() } }), { format }));
