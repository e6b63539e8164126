// HiGHS can only be loaded asynchronously, and a strategy's build cannot wait for a promise. An await at the top of
// this module would break `require`, so HiGHS lives on a thread, started on first use, that the caller blocks on.
import { createRequire } from 'node:module';
import { MessageChannel, receiveMessageOnPort, Worker, type MessagePort } from 'node:worker_threads';
import { TenorlineError } from '../../base/errors.js';

export interface HighsAnswer {
  /** The name of HiGHS's model status, such as 'optimal'. */
  readonly status: string;
  readonly rowDual?: Float64Array;
}

const THREAD = `
const { path, port, answered } = require('node:worker_threads').workerData;
function reply(work) {
  try {
    port.postMessage(work());
  } catch (error) {
    port.postMessage({ failure: String(error) });
  }
  Atomics.store(answered, 0, 1);
  Atomics.notify(answered, 0);
}
(async () => require(path)())().then(
  (highs) => {
    const codes = highs.constants.modelStatus;
    const solve = (model, options) => {
      model.options.set(options);
      model.run();
      const status = Object.keys(codes).find((name) => codes[name] === model.getModelStatus());
      return { status, rowDual: status === 'optimal' ? model.getSolution().rowDual : undefined };
    };
    port.on('message', ({ data, options }) => reply(() => highs.withModel(data, (model) => solve(model, options))));
    reply(() => ({ status: 'ready' }));
  },
  (error) => reply(() => ({ failure: String(error) })),
);`;

const START_LIMIT_MS = 60_000;

class HighsThread {
  readonly #answered = new Int32Array(new SharedArrayBuffer(4));
  readonly #port: MessagePort;
  readonly #worker: Worker;

  constructor() {
    const { port1, port2: port } = new MessageChannel();
    const workerData = { path: createRequire(import.meta.url).resolve('highs'), port, answered: this.#answered };
    this.#port = port1;
    this.#worker = new Worker(THREAD, { eval: true, execArgv: [], workerData, transferList: [port] });
    this.#worker.unref();
    this.#receive(START_LIMIT_MS);
  }

  ask(data: object, options: object): HighsAnswer {
    this.#port.postMessage({ data, options });
    return this.#receive(Infinity);
  }

  #receive(limitMs: number): HighsAnswer {
    const deadline = performance.now() + limitMs;
    // A wake-up can belong to the answer before, so the flag decides.
    while (Atomics.exchange(this.#answered, 0, 0) === 0 && performance.now() < deadline) {
      Atomics.wait(this.#answered, 0, 0, limitMs);
    }
    const answer = receiveMessageOnPort(this.#port)?.message as HighsAnswer | { failure: string } | undefined;
    if (answer && 'status' in answer) return answer;
    void this.#worker.terminate();
    thread = undefined;
    throw new TenorlineError(
      'SOLVER_FAILED',
      `The HiGHS solver failed (${answer?.failure ?? 'its thread did not start'}). Give the optimiser solver: 'clarabel'.`,
    );
  }
}

let thread: HighsThread | undefined;

/** Solves a model given in the `highs` package's own form. */
export const askHighs = (data: object, options: object): HighsAnswer =>
  (thread ??= new HighsThread()).ask(data, options);
