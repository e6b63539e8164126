import { setImmediate } from 'node:timers/promises';
import type { Runner } from '../outcome.js';
import type { Study } from '../study.js';

export function inProcessRunner(study: Study): Runner {
  return async (tasks, done, signal) => {
    for (const task of tasks) {
      signal?.throwIfAborted();
      done(task, study.evaluate(task));
      // Lets timers, signals and the progress bar through.
      await setImmediate();
    }
  };
}
