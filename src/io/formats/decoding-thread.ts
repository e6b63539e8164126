// The libraries for binary formats are asynchronous, but a market loads its files in the middle of a run. So they work
// on another thread while this one waits, which also bounds the memory and the time that a damaged file can take.
import { createRequire } from 'node:module';
import { extname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { MessageChannel, receiveMessageOnPort, Worker, type MessagePort } from 'node:worker_threads';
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
  // In a checkout the decoders are TypeScript.
  const tsx = (): string => createRequire(import.meta.url).resolve('tsx/package.json');
  const loader = extension === '.ts' && new URL('dist/esm/api/index.mjs', pathToFileURL(tsx())).href;
  const limits = { maxOldGenerationSizeMb: HEAP_MB };
  const workerData = { port: port2, done, source: DECODER, setup: { url, loader }, limits };
  const worker = new Worker(KEEPER, { eval: true, workerData, transferList: [port2], execArgv: [] });
  worker.unref();
  return { worker, port: port1, done };
}

/** A damaged file can send a library round a loop for good. Counting CPU time spares a sound one on a busy machine. */
function waitForReply({ port, done }: Thread, allowedSeconds: () => number): Reply {
  const [start, usage] = [performance.now(), process.cpuUsage()];
  while (Atomics.wait(done, 0, 0, 100) === 'timed-out') {
    const [elapsed, worked] = [(performance.now() - start) / 1000, process.cpuUsage(usage).user / 1e6];
    if (Math.min(elapsed, worked) > allowedSeconds() || elapsed > 30 * allowedSeconds()) {
      return { message: 'decoding did not come to an end; it is probably damaged', dead: true };
    }
  }
  return receiveMessageOnPort(port)!.message as Reply;
}

export function decodeBinary(file: string, format: DecodeRequest['format'], content: Buffer): Sheet[] {
  const starting = thread === undefined;
  const { worker, port, done } = (thread ??= startThread());
  const [bytes, cells] = [new Uint8Array(content).buffer, new Int32Array(new SharedArrayBuffer(4))];
  Atomics.store(done, 0, 0);
  port.postMessage({ file, format, bytes, cells } satisfies DecodeRequest, [bytes]);
  // Many times what a sound file takes.
  const allowedSeconds = (): number => (starting ? 15 : 3) + content.length / 50_000 + Atomics.load(cells, 0) / 100_000;
  const reply = waitForReply(thread, allowedSeconds);
  if (reply.sheets) return reply.sheets;
  if (reply.dead) {
    void worker.terminate();
    thread = undefined;
  }
  if (reply.code === 'FILE_TOO_LARGE') throw new FileError(reply.code, { file }, reply.message!.slice(file.length + 2));
  throw new FileError('INVALID_FILE', { file }, `it cannot be read as ${format} (${reply.message}).`);
}
