import { workerData } from 'piscina';
import { startThread, type ThreadData } from './thread.js';

export default startThread(workerData as ThreadData);
