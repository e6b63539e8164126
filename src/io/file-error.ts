import { TenorlineError, type ErrorCode } from '../base/errors.js';

export interface FilePlace {
  readonly file: string;
  /** Counted from 1. In a workbook it is the row, and in JSON, Parquet or Arrow the record. */
  readonly line?: number;
  /** The column's name in the file, or its number where it has none. */
  readonly column?: string;
  /** What a line is called in this format. Default 'line'. */
  readonly unit?: string;
}

/** An option as both a program and the command line spell it. */
export const optionName = (name: string): string =>
  `${name} (--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)})`;

/** A file that is missing, wrong, ambiguous or too large. */
export class FileError extends TenorlineError {
  readonly file: string;
  readonly line: number | undefined;
  readonly column: string | undefined;

  constructor(
    code: ErrorCode,
    { file, line, column, unit = 'line' }: FilePlace,
    fault: string,
    options?: ErrorOptions,
  ) {
    const named = column !== undefined && `column ${/^\d+$/.test(column) ? column : `"${column.slice(0, 80)}"`}`;
    const place = [file, line !== undefined && `${unit} ${line}`, named].filter(Boolean).join(', ');
    super(code, `${place}: ${fault}`, options);
    this.file = file;
    this.line = line;
    this.column = column;
  }
}

const SYSTEM_FAULTS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'a part of this path is a file, not a folder',
  EEXIST: 'a file stands where a folder is needed',
  EISDIR: 'this is a folder, not a file',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EBUSY: 'another program has the file open',
  ENOSPC: 'the disk is full',
  EROFS: 'the disk is read-only',
};

/** Runs `work`, and turns an error of the file system into a FileError. */
export function onDisk<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (cause) {
    const { code = '', syscall, message } = cause as NodeJS.ErrnoException;
    if (cause instanceof TenorlineError || syscall === undefined) throw cause;
    const fault = `${SYSTEM_FAULTS[code] ?? message}.`;
    throw new FileError(code === 'ENOENT' ? 'MISSING_FILE' : 'FILE_ACCESS', { file }, fault, { cause });
  }
}
