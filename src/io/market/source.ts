import { basename } from 'node:path';
import { TenorlineError } from '../../base/errors.js';
import { parseFile } from '../data-table.js';
import { FileError } from '../file-error.js';
import type { MarketFileOptions } from '../options.js';
import type { ParsedTable } from '../table/parse-table.js';
import { readExcerpt } from './excerpt.js';

const lastStampOf = ({ blocks }: ParsedTable): number =>
  blocks.reduce((last, { index }) => Math.max(last, index.stamps[index.length - 1]), -Infinity);

/** One file of a market, read when it is needed. */
export class Source {
  /** The file's name without its extensions. */
  readonly stem: string;
  #table?: ParsedTable;
  #excerpt?: { readonly table: ParsedTable | undefined };
  #lastStamp?: number;
  #told = false;

  constructor(
    readonly file: string,
    readonly options: MarketFileOptions,
    private readonly onWarning: (message: string) => void,
  ) {
    this.stem = basename(file).replace(/(\.[a-z]+)?(\.gz)?$/i, '');
  }

  get #whole(): ParsedTable {
    return (this.#table ??= parseFile(this.file, this.options));
  }

  /** For use in a market, so its warnings are passed on. */
  get table(): ParsedTable {
    const table = this.#whole;
    if (!this.#told) table.warnings.forEach((message) => this.onWarning(message));
    this.#told = true;
    return table;
  }

  /** Its first and last rows, or all of it where those cannot be had alone. */
  get outline(): ParsedTable {
    return this.#table ?? (this.#excerpt ??= { table: readExcerpt(this.file, this.options) }).table ?? this.#whole;
  }

  /** For its keys. */
  get quietly(): ParsedTable {
    return this.#whole;
  }

  get lastStamp(): number {
    return (this.#lastStamp ??= lastStampOf(this.outline));
  }

  /** Frees the table once the market has its own copy. */
  release(): void {
    if (this.#table) this.#lastStamp = lastStampOf(this.#table);
    this.#table = this.#excerpt = undefined;
  }

  warn(message: string): void {
    this.onWarning(`${this.file}: ${message}`);
  }

  /** Runs `add`, and names the file in any error of the market's. */
  blaming<T>(add: () => T): T {
    try {
      return add();
    } catch (cause) {
      if (cause instanceof FileError || !(cause instanceof TenorlineError)) throw cause;
      throw new FileError(cause.code, { file: this.file }, cause.message, { cause });
    }
  }
}
