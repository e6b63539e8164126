// npm run -s bench -- [WORKLOAD [SIZE...]]
// A workload is a file in workloads/. Its `prepare(...sizes)` makes the data, untimed, and returns the function to time,
// which returns the fields to print. It may export `floor` (the bare loop to compare with), `warmups` and `runs`.
// With BENCH_MIXED=1, many other strategy and instrument classes run first in the same process.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { sharedPath } from '../support/shared.js';

const names = readdirSync(new URL('./workloads', import.meta.url)).map((file) => file.replace(/\.ts$/, ''));
const load = (name) => import(`./workloads/${name}.js`);
const lastLine = (args) =>
  JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }).trim().split('\n').at(-1));

async function measure(workload, sizes) {
  const { prepare, warmups = 5, runs = 21 } = await load(workload);
  if (process.env.BENCH_MIXED) (await import('./other-classes.js')).runOtherClasses();
  const run = await prepare(...sizes);
  const seconds = [];
  let result;
  for (let i = -warmups; i < runs; i++) {
    const start = performance.now();
    result = await run();
    if (i >= 0) seconds.push((performance.now() - start) / 1000);
  }
  const peakMB = Math.round(process.resourceUsage().maxRSS / 1024);
  console.log(JSON.stringify({ workload, seconds: seconds.sort((a, b) => a - b)[runs >> 1], ...result, peakMB }));
}

/** Each workload in a process of its own, with its floor measured just before it. */
async function measureAll() {
  const floorProgram = sharedPath('bench/floor.mjs');
  if (!existsSync(floorProgram)) console.error(`No floors are shown: ${floorProgram} is missing.`);
  for (const name of names) {
    const { floor } = await load(name);
    const floorSeconds = floor && existsSync(floorProgram) ? lastLine([floorProgram, floor]).seconds : undefined;
    const line = lastLine([...process.execArgv, fileURLToPath(import.meta.url), name]);
    const timesFloor = floorSeconds && Number((line.seconds / floorSeconds).toFixed(1));
    console.log(JSON.stringify({ ...line, floorSeconds, timesFloor }));
  }
}

const [name, ...sizes] = process.argv.slice(2);
if (name === undefined) await measureAll();
else if (names.includes(name) && sizes.every((size) => /^[1-9]\d*$/.test(size))) await measure(name, sizes.map(Number));
else {
  console.error(`Usage: npm run -s bench -- [${names.join('|')} [BARS]]`);
  process.exitCode = 2;
}
