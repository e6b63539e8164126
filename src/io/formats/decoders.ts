// xlsx, Parquet and Arrow as columns of cells. This runs on the decoding thread.
import { requireShape, tooLarge, FILE_LIMITS } from '../limits.js';
import { toCell, type Cell, type Columns } from './grid.js';
import { unpackLz4Frame } from './lz4-frame.js';

export interface DecodeRequest {
  readonly file: string;
  readonly format: 'xlsx' | 'parquet' | 'arrow';
  readonly bytes: ArrayBuffer;
  /** Shared. A decoder puts the number of cells here once it knows it, and is given time to match. */
  readonly cells: Int32Array;
}

export interface Sheet extends Columns {
  readonly name?: string;
  readonly timezone?: string;
}

const isoText = (time: number, utc: boolean): string => new Date(time).toISOString().slice(0, utc ? 24 : 23);

/** Numbers cross to another thread far faster in a typed array. */
function toColumn(values: ArrayLike<unknown>, convert: (value: unknown) => Cell = toCell): ArrayLike<Cell> {
  const cells = Array.from(values, convert);
  if (!cells.every((cell) => typeof cell === 'number' || cell === '')) return cells;
  return Float64Array.from(cells, (cell) => (cell === '' ? NaN : cell));
}

function workbookCell(value: unknown): Cell {
  if (!(value instanceof Date)) return toCell(value);
  // A workbook keeps a time as a fraction of a day, so it is rarely whole. One without a date falls in 1899.
  const text = isoText(Math.round(value.getTime() / 10) * 10, false);
  return text.startsWith('1899-12-3') ? text.slice(11) : text;
}

async function xlsx({ file, bytes }: DecodeRequest): Promise<Sheet[]> {
  // This entry unpacks by the archive's directory, which has been checked against the limits.
  const { default: readWorkbook } = await import('read-excel-file/universal');
  return (await readWorkbook(bytes)).map(({ sheet, data }) => {
    requireShape(file, data.length, data[0]?.length ?? 0);
    const column = (i: number): unknown[] => data.map((row) => row[i]);
    return { name: sheet, columns: (data[0] ?? []).map((_, i) => toColumn(column(i), workbookCell)) };
  });
}

async function parquet({ file, bytes, cells }: DecodeRequest): Promise<Sheet[]> {
  const { parquetMetadata, parquetRead, parquetSchema } = await import('hyparquet');
  const metadata = parquetMetadata(bytes);
  const fields = parquetSchema(metadata).children.map(({ element }) => element);
  const length = Number(metadata.num_rows);
  requireShape(file, length, fields.length);
  Atomics.store(cells, 0, length * fields.length);
  const chunks = metadata.row_groups.flatMap(({ columns }) => columns.map((column) => column.meta_data));
  const unpacked = chunks.reduce((sum, chunk) => sum + Number(chunk?.total_uncompressed_size ?? 0), 0);
  if (unpacked > FILE_LIMITS.bytes) throw tooLarge(file, 'bytes', ' once unpacked');
  const builtIn = chunks.every((chunk) => chunk?.codec === 'SNAPPY' || chunk?.codec === 'UNCOMPRESSED');
  const compressors = builtIn ? undefined : (await import('hyparquet-compressors')).compressors;
  const values = new Map(fields.map(({ name }) => [name, new Array<unknown>(length)]));
  let filled = 0;
  await parquetRead({
    file: bytes,
    metadata,
    compressors,
    onChunk: ({ columnName, columnData, rowStart }) => {
      const column = values.get(columnName)!;
      for (let i = 0; i < columnData.length; i++) column[rowStart + i] = columnData[i];
      filled += columnData.length;
    },
  });
  if (filled !== length * fields.length) throw new Error('it holds other rows than it declares');
  const columns = fields.map(({ name, logical_type: logical, converted_type: converted }) => {
    const utc = logical?.type === 'TIMESTAMP' ? logical.isAdjustedToUTC : /^TIMESTAMP/.test(converted ?? '');
    const isDate = logical?.type === 'DATE';
    return toColumn(values.get(name)!, (value) => {
      if (value instanceof Date) return isoText(value.getTime(), utc);
      return isDate && typeof value === 'number' ? isoText(value * 86_400_000, false) : toCell(value);
    });
  });
  const pandas = metadata.key_value_metadata?.find(({ key }) => key === 'pandas')?.value ?? '';
  const timezone = /"timezone": ?"([^"]+)"/.exec(pandas)?.[1];
  return [{ names: fields.map(({ name }) => name), columns, timezone }];
}

async function arrow({ file, bytes, cells }: DecodeRequest): Promise<Sheet[]> {
  const { CompressionType, setCompressionCodec, tableFromIPC, Type } = await import('@uwdata/flechette');
  const { decompressZstd } = await import('hyparquet-compressors');
  let unpacked = 0;
  const zstd = (packed: Uint8Array, length: number): Uint8Array => decompressZstd(packed, new Uint8Array(length));
  for (const [type, unpack] of [
    [CompressionType.LZ4_FRAME, unpackLz4Frame],
    [CompressionType.ZSTD, zstd],
  ] as const) {
    const decode = (packed: Uint8Array, length = 0): Uint8Array => {
      if ((unpacked += length) > FILE_LIMITS.bytes) throw tooLarge(file, 'bytes', ' once unpacked');
      return unpack(packed, length);
    };
    setCompressionCodec(type, { decode, encode: (plain) => plain });
  }
  const table = tableFromIPC(bytes, { useBigInt: true });
  requireShape(file, table.numRows, table.numCols);
  const fits = table.numRows <= 8 * (bytes.byteLength + unpacked);
  if (!fits || table.children.some(({ length }) => length !== table.numRows)) {
    throw new Error('it holds other rows than it declares');
  }
  Atomics.store(cells, 0, table.numRows * table.numCols);
  let timezone: string | undefined;
  const columns = table.schema.fields.map(({ type }, i) => {
    const zone = type.typeId === Type.Timestamp ? type.timezone : undefined;
    const isTime = type.typeId === Type.Timestamp || type.typeId === Type.Date;
    timezone ??= zone || undefined;
    const values = [...table.getChildAt(i)] as unknown[];
    return toColumn(values, (value) => (isTime && typeof value === 'number' ? isoText(value, !!zone) : toCell(value)));
  });
  return [{ names: table.schema.fields.map(({ name }) => name), columns, timezone }];
}

export const decode = (request: DecodeRequest): Promise<Sheet[]> => ({ xlsx, parquet, arrow })[request.format](request);
