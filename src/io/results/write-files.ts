import { randomUUID } from 'node:crypto';
import { closeSync, fsyncSync, mkdirSync, openSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { FileError, onDisk } from '../file-error.js';

/** Text comes in pieces, so that a long journal is never one string. */
export type Content = Iterable<string> | Uint8Array;

/** Joins short pieces into few long ones. */
export function* inChunks(pieces: Iterable<string>): Generator<string> {
  let chunk = '';
  for (const piece of pieces) {
    chunk += piece;
    if (chunk.length < 65_536) continue;
    yield chunk;
    chunk = '';
  }
  if (chunk !== '') yield chunk;
}

function writeDraft(file: string, draft: string, content: Content): void {
  if (statSync(file, { throwIfNoEntry: false })?.isDirectory()) {
    throw new FileError('FILE_ACCESS', { file }, 'this is a folder, not a file.');
  }
  mkdirSync(dirname(file), { recursive: true });
  const handle = openSync(draft, 'wx');
  try {
    for (const chunk of content instanceof Uint8Array ? [content] : inChunks(content)) writeFileSync(handle, chunk);
    fsyncSync(handle);
  } finally {
    closeSync(handle);
  }
}

/** No file is replaced until every one has been written in full under another name. */
export function writeFiles(files: ReadonlyMap<string, Content>): void {
  const drafts = [...files].map(([file, content]) => ({
    file,
    content,
    draft: `${file}.${randomUUID().slice(0, 8)}.tmp`,
  }));
  try {
    for (const { file, draft, content } of drafts) onDisk(file, () => writeDraft(file, draft, content));
    for (const { file, draft } of drafts) onDisk(file, () => renameSync(draft, file));
  } catch (error) {
    for (const { draft } of drafts) {
      try {
        rmSync(draft, { force: true });
      } catch {
        // Where its folder could not be made, there is no draft.
      }
    }
    throw error;
  }
}
