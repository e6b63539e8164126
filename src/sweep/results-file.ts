// A header line, then a line for each variant or column of dates. Each line is JSON and ends with its own checksum.
import { createHash } from 'node:crypto';
import { appendFileSync, closeSync, createReadStream, existsSync, mkdirSync, openSync, truncateSync } from 'node:fs';
import { dirname } from 'node:path';
import { TenorlineError } from '../base/errors.js';
import { differences, type Identity } from './identity.js';
import {
  columnId,
  decodeColumn,
  decodeOutcome,
  encodeColumn,
  encodeOutcome,
  type Outcome,
  type StoredOutcome,
} from './outcome.js';
import { keyOf, type Params } from './space.js';

const FORMAT = 'tenorline-sweep';
const VERSION = 1;
const OPENING = `{"format":"${FORMAT}",`;
const NEWLINE = 10;

export interface Header {
  readonly identity: Identity;
  /** The market's own description. */
  readonly market?: string;
}

export interface Entry {
  /** Its place in the sweep that ran it, which breaks ties. */
  readonly position: number;
  readonly params: Params;
  readonly outcome: Outcome;
}

export interface Contents {
  /** Absent from an empty file, and from one cut off in its first line. */
  readonly header?: Header;
  /** By `keyOf` the parameters. A later line replaces an earlier one. */
  readonly entries: ReadonlyMap<string, Entry>;
  readonly columns: ReadonlyMap<string, Float64Array>;
  readonly warnings: readonly string[];
  /** The length of the file without a torn last line. */
  readonly wholeBytes: number;
}

type Line = { column: string; data: string } | (Omit<Entry, 'outcome'> & StoredOutcome);

const checksum = (json: string): string => createHash('sha256').update(json).digest('hex').slice(0, 8);

function seal(line: object): string {
  const json = JSON.stringify(line);
  return `${json.slice(0, -1)},"check":"${checksum(json)}"}\n`;
}

/** Undefined if the line is damaged. */
function unseal(text: string): unknown {
  const end = text.lastIndexOf(',"check":"');
  const json = `${text.slice(0, end)}}`;
  return end > 0 && text.slice(end) === `,"check":"${checksum(json)}"}` ? JSON.parse(json) : undefined;
}

/** Streamed, since a file may be longer than a string can be. */
async function* linesOf(file: string): AsyncGenerator<{ text: string; bytes: number; whole: boolean }> {
  let rest = Buffer.alloc(0);
  // Trimming also drops a byte-order mark and a carriage return.
  const textOf = (bytes: Buffer): string => bytes.toString().trim();
  try {
    for await (const chunk of createReadStream(file, { highWaterMark: 1 << 20 })) {
      rest = Buffer.concat([rest, chunk as Buffer]);
      for (let end; (end = rest.indexOf(NEWLINE)) >= 0; rest = rest.subarray(end + 1)) {
        yield { text: textOf(rest.subarray(0, end)), bytes: end + 1, whole: true };
      }
    }
  } catch (cause) {
    throw new TenorlineError('MISSING_DATA', `Cannot read the results file ${file}: ${(cause as Error).message}`, {
      cause,
    });
  }
  if (rest.length > 0) yield { text: textOf(rest), bytes: rest.length, whole: false };
}

function parseHeader(file: string, text: string, whole: boolean): Header | undefined {
  const fail = (fault: string): never => {
    throw new TenorlineError('INVALID_DATA', `${file} ${fault}`);
  };
  if (!whole && OPENING.startsWith(text.slice(0, OPENING.length))) return undefined;
  if (!text.startsWith(OPENING)) fail('is not the results file of a sweep, and is left as it is. Name another file.');
  const version = Number(/^"version":(\d+)/.exec(text.slice(OPENING.length))?.[1]);
  if (version > VERSION) fail(`has format version ${version}, and this Tenorline reads up to ${VERSION}. Upgrade it.`);
  return (unseal(text) as Header | undefined) ?? fail('has a damaged first line. Name another file.');
}

export async function readResults(file: string): Promise<Contents> {
  const entries = new Map<string, Entry>();
  const columns = new Map<string, Float64Array>();
  const damaged: number[] = [];
  const orphans = new Map<string, Omit<Entry, 'outcome'> & StoredOutcome>();
  let header: Header | undefined;
  let [number, wholeBytes] = [0, 0];
  const take = (line: Omit<Entry, 'outcome'> & StoredOutcome): void => {
    const { position, params } = line;
    orphans.delete(keyOf(params));
    if ('error' in line || columns.has(line.stamps)) {
      entries.set(keyOf(params), { position, params, outcome: decodeOutcome(line, (id) => columns.get(id)!) });
    } else orphans.set(keyOf(params), line);
  };
  for await (const { text, bytes, whole } of linesOf(file)) {
    if (++number === 1) header = parseHeader(file, text, whole);
    if (!whole) break;
    wholeBytes += bytes;
    if (number === 1 || text === '') continue;
    const line = unseal(text) as Line | undefined;
    if (line === undefined) damaged.push(number);
    else if ('column' in line) columns.set(line.column, decodeColumn(line.data));
    else if ('params' in line) take(line);
  }
  // A damaged column may have been written again further down.
  for (const line of [...orphans.values()]) take(line);
  const warnings = damaged.length > 0 ? [`${file} has damaged lines, which are left out: ${damaged.join(', ')}.`] : [];
  return { header, entries, columns, warnings, wholeBytes };
}

/** A results file that is open for appending. */
export class ResultsFile {
  readonly #written: Set<string>;

  private constructor(
    private readonly descriptor: number,
    readonly contents: Contents,
  ) {
    this.#written = new Set(contents.columns.keys());
  }

  /** Makes the file, or takes up one that the same code and data began. */
  static async open(file: string, header: Header): Promise<ResultsFile> {
    const contents = existsSync(file)
      ? await readResults(file)
      : { entries: new Map(), columns: new Map(), warnings: [], wholeBytes: 0, header: undefined };
    // Another version of Node may round the last bit otherwise, which is no reason to lose a sweep.
    const changed = differences(
      { ...(contents.header ?? header).identity, node: '' },
      { ...header.identity, node: '' },
    );
    if (changed) {
      throw new TenorlineError(
        'SWEEP_MISMATCH',
        `${file} holds a sweep that differs in its ${changed}, so it cannot be resumed. Name another file, or delete it.`,
      );
    }
    try {
      mkdirSync(dirname(file), { recursive: true });
      if (existsSync(file)) truncateSync(file, contents.wholeBytes);
      const descriptor = openSync(file, 'a');
      if (!contents.header) appendFileSync(descriptor, seal({ format: FORMAT, version: VERSION, ...header }));
      return new ResultsFile(descriptor, contents);
    } catch (cause) {
      const message = `Cannot write the results file ${file}: ${(cause as Error).message}`;
      throw new TenorlineError('INVALID_OPTION', message, { cause });
    }
  }

  append({ position, params, outcome }: Entry): void {
    let text = '';
    const stored = encodeOutcome(outcome, (column) => {
      const id = columnId(column);
      if (!this.#written.has(id)) text += seal({ column: id, data: encodeColumn(column) });
      this.#written.add(id);
      return id;
    });
    appendFileSync(this.descriptor, text + seal({ position, params, ...stored }));
  }

  close(): void {
    closeSync(this.descriptor);
  }
}
