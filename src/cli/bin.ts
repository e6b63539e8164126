#!/usr/bin/env node
import { explainError } from './explain-error.js';
import { main } from './main.js';

// The reader of a pipe, such as `head`, may stop early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') process.exit(0);
  process.stderr.write(`error: the output could not be written: ${error.message}\n`);
  process.exit(1);
});

// Node reports a CommonJS file that fails to load a second time, as a rejection.
process.on('unhandledRejection', (error) => {
  if (!process.exitCode) process.stderr.write(`error: ${explainError(error)}\n`);
  process.exit(1);
});

const code = await main(process.argv.slice(2));
if (code !== 0) process.exitCode = code;
