// node test/package/init-project.mjs TARBALL
// Starts projects with the packed package as a new user would, and runs their own commands.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

assert.ok(process.argv[2], 'Give the path of the tarball that npm pack makes.');
const tarball = resolve(process.argv[2]);
const scratch = mkdtempSync(join(tmpdir(), 'tenorline-init-'));
const env = {
  ...process.env,
  NO_COLOR: '1',
  npm_config_audit: 'false',
  npm_config_fund: 'false',
  npm_config_prefer_offline: 'true',
};
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
const tenorline = (cwd, ...args) => run(cwd, 'npx', '--no', '--', 'tenorline', ...args);

/** Returns the final value of its backtest. */
function useProject(folder, type) {
  assert.equal(JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')).type === 'module', type === 'module');
  run(folder, 'npm', 'install');
  assert.match(run(folder, 'npm', 'test'), /Tests +2 passed/);
  run(folder, 'npm', 'run', 'typecheck');
  assert.match(run(folder, 'npm', 'start'), /Synthetic.*Final value/s);

  const backtest = ['run', 'strategy.ts', '--data', 'sample-data', '--set', 'slow=60'];
  const { summary } = JSON.parse(tenorline(folder, ...backtest, '--json', '--out', 'out', '--out-format', 'parquet'));
  tenorline(folder, ...backtest, '--verify', 'out/manifest.json');
  const lastRow = tenorline(folder, 'convert', 'out/history.parquet').trim().split('\n').at(-1);
  assert.equal(lastRow, `${summary.lastDate},${summary.finalValue}`);

  writeFileSync(
    join(folder, 'plain.js'),
    "import Cross from './strategy.ts';\nexport default (options) => new Cross({ ...options, slow: 60 });\n",
  );
  const plain = JSON.parse(tenorline(folder, 'run', 'plain.js', '--data', 'sample-data', '--json'));
  assert.equal(plain.summary.finalValue, summary.finalValue);
  console.log(`A new project of type ${type} installs, passes its tests, type-checks and runs.`);
  return summary.finalValue;
}

try {
  const [existing, fresh] = [join(scratch, 'existing'), join(scratch, 'fresh')];
  mkdirSync(existing);
  run(existing, 'npm', 'init', '--yes');
  run(existing, 'npm', 'install', tarball);
  tenorline(existing, 'init', '.');
  tenorline(existing, 'init', fresh);
  assert.equal(useProject(existing, 'commonjs'), useProject(fresh, 'module'));
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
