// The libraries for binary formats are asynchronous, but a market loads its files in the middle of a run. So they work
// on another thread while this one waits, which also bounds the memory and the time that a damaged file can take.
import { extname } from 'node:path';
import { MessageChannel, receiveMessageOnPort, Worker, type MessagePort } from 'node:worker_threads';
import { createRequire } from 'node:module';
import { FileError } from '../file-error.js';
import type { DecodeRequest, Sheet } from './decoders.js';

const HEAP_MB = 4000;

/** A waiting thread hears no events, so a keeper between the two passes on the decoder's answer, or its death. */
const KEEPER = `import('node:worker_threads').then(({ Worker, workerData: { port, done, source, setup, limits } }) => {
  const answer = (reply) => {
    port.postMessage(reply);
    Atomics.store(done, 0, 1);
    Atomics.notify(done, 0);
  };
  const decoder = new Worker(source, { eval: true, workerData: setup, resourceLimits: limits });
  decoder.on('message', answer).on('error', (error) => answer({ message: String(error?.message), dead: true }));
  port.on('message', (request) => decoder.postMessage(request, [request.bytes]));
});`;

const DECODER = `import('node:worker_threads').then(async ({ parentPort, workerData: { url, loader } }) => {
  if (loader) (await import(loader)).register();
  const { decode } = await import(url);
  parentPort.on('message', (request) =>
    decode(request).then(
      (sheets) => parentPort.postMessage({ sheets }),
      (error) => parentPort.postMessage({ code: error?.code, message: String(error?.message) }),
    ),
  );
});`;

interface Reply {
  readonly sheets?: Sheet[];
  readonly code?: string;
  readonly message?: string;
  readonly dead?: boolean;
}

interface Thread {
  readonly worker: Worker;
  readonly port: MessagePort;
  readonly done: Int32Array;
}

let thread: Thread | undefined;

function startThread(): Thread {
  const { port1, port2 } = new MessageChannel();
  const done = new Int32Array(new SharedArrayBuffer(4));
  const extension = extname(new URL(import.meta.url).pathname);
  const url = new URL(`decoders${extension}`, import.meta.url).href;
  const tsx = (): string => createRequire(import.meta.url).resolve('tsx/package.json');
  const loader = extension === '.ts' && new URL('dist/esm/api/index.mjs', `file://${tsx()}`).href;
  const limits = { maxOldGenerationSizeMb: HEAP_MB };
  const workerData = { port: port2, done, source: DECODER, setup: { url, loader }, limits };
  const worker = new Worker(KEEPER, { eval: true, workerData, transferList: [port2], execArgv: [] });
  worker.unref();
  return { worker, port: port1, done };
}

export function decodeBinary(file: string, format: DecodeRequest['format'], content: Buffer): Sheet[] {
  const { worker, port, done } = (thread ??= startThread());
  const bytes = new Uint8Array(content).buffer;
  const seconds = Math.round(30 + content.length / 200_000);
  Atomics.store(done, 0, 0);
  port.postMessage({ file, format, bytes } satisfies DecodeRequest, [bytes]);
  Atomics.wait(done, 0, 0, seconds * 1000);
  const reply = (receiveMessageOnPort(port)?.message ?? { message: `no end after ${seconds} s`, dead: true }) as Reply;
  if (reply.sheets) return reply.sheets;
  if (reply.dead) {
    void worker.terminate();
    thread = undefined;
  }
  if (reply.code === 'FILE_TOO_LARGE') throw new FileError(reply.code, { file }, reply.message!.slice(file.length + 2));
  const hint = /compress/i.test(reply.message!) && format === 'arrow' ? ' Save it without compression.' : '';
  throw new FileError('INVALID_FILE', { file }, `it cannot be read as ${format} (${reply.message}).${hint}`);
}
