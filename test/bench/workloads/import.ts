// How much longer Node takes to start when it imports the built package. The seconds are for both starts, 15 times.
import { execFileSync } from 'node:child_process';
import { median } from 'tenorline/math';
import { projectRoot } from '../../support/shared.js';

export const [warmups, runs] = [0, 1];

function millisecondsOf(program) {
  const start = performance.now();
  execFileSync(process.execPath, ['--input-type=module', '-e', program], { cwd: projectRoot });
  return performance.now() - start;
}

export function prepare() {
  execFileSync('npm', ['run', '-s', 'build'], { cwd: projectRoot });
  return () => {
    const extra = Array.from({ length: 15 }, () => millisecondsOf("import 'tenorline'") - millisecondsOf(''));
    return { importMs: Math.round(median(extra)) };
  };
}
