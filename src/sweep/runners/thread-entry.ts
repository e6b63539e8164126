import { workerData } from 'piscina';
import type { ThreadData } from './thread.js';

// The pool may `require` this file. Under tsx, whatever it imported statically would be a second copy of the framework.
export default import('./thread.js').then(({ startThread }) => startThread(workerData as ThreadData));
