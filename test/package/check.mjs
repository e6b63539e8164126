// Installs the package outside the checkout, from `npm pack` and from a git URL, and uses it as a user would.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { chromium } from 'playwright-core';

const root = fileURLToPath(new URL('../..', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'tenorline-package-'));
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
const tool = (name) => join(root, 'node_modules/.bin', name);
const EXPECTED = '[1020,637.5,true]';

function installAndRun(name, source) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{"private":true,"type":"module"}');
  run(folder, 'npm', 'install', '--no-audit', '--no-fund', source);
  copyFileSync(join(root, 'test/package/backtest.ts'), join(folder, 'backtest.ts'));
  run(folder, tool('tsc'), '--strict', '--target', 'es2023', '--module', 'nodenext', 'backtest.ts');
  assert.equal(run(folder, process.execPath, 'backtest.js').trim(), EXPECTED);
  // The matchers alone need vitest, which is the user's to install.
  const entries = Object.keys(JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).exports).filter(
    (path) => !/json$|vitest$/.test(path),
  );
  run(
    folder,
    process.execPath,
    '--input-type=module',
    '-e',
    entries.map((path) => `import '${join('tenorline', path)}';`).join(''),
  );
  assert.match(run(folder, 'npx', '--no', 'tenorline', 'demo'), /synthetic/i);
  const sweep =
    'sweep node_modules/tenorline/dist/examples/trend-portfolio.js --start 2022-01-03 --grid lookback=40,80 --threads 2 --json';
  // Under tsx too, whose hooks the threads inherit.
  for (const runner of [process.execPath, tool('tsx')]) {
    rmSync(join(folder, 'out'), { recursive: true, force: true });
    const { variants } = JSON.parse(
      run(folder, runner, 'node_modules/tenorline/dist/src/cli/bin.js', ...sweep.split(' ')),
    );
    assert.deepEqual(
      variants.map(({ score }) => Number.isFinite(score)),
      [true, true],
    );
  }
  console.log(
    `Installed from ${name}: a backtest type-checks and runs, every entry loads, and so do the command and its threads.`,
  );
  return folder;
}

async function runInBrowser(folder) {
  const [bundle] = buildSync({
    entryPoints: [join(folder, 'backtest.js')],
    bundle: true,
    platform: 'browser',
    write: false,
  }).outputFiles;
  const executablePath = process.env.CHROMIUM ?? run(root, 'which', 'chromium').trim();
  const browser = await chromium.launch({
    executablePath,
    args: ['--disable-gpu', '--disable-quic', '--disable-background-networking'],
  });
  try {
    const page = await browser.newPage();
    page.on('pageerror', (error) => console.error(error));
    const [message] = await Promise.all([page.waitForEvent('console'), page.addScriptTag({ content: bundle.text })]);
    assert.equal(message.text(), EXPECTED);
  } finally {
    await browser.close();
  }
  console.log('The same backtest runs from a browser bundle in Chromium.');
}

try {
  const tarball = join(
    scratch,
    run(root, 'npm', 'pack', '--silent', '--pack-destination', scratch).trim().split('\n').at(-1),
  );
  console.log(run(root, tool('publint'), 'run', tarball, '--strict').trim());
  await runInBrowser(installAndRun('npm-pack', tarball));
  installAndRun('git-url', `git+${pathToFileURL(root)}`);
  console.log(run(root, process.execPath, 'test/package/init-project.mjs', tarball).trim());
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
