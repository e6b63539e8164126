import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { main } from '../../src/cli/main.js';
import { fileOf, folderOf, lines } from '../io/files.js';
import { projectRoot } from '../support/shared.js';

async function tenorline(...args) {
  const written = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    vi.spyOn(process[name], 'write').mockImplementation((text) => Boolean((written[name] += text)) || true);
  }
  try {
    return { code: await main(args), ...written };
  } finally {
    vi.restoreAllMocks();
  }
}

const PRICES = lines('Date,Close', '2024-03-04,100', '2024-03-05,110', '2024-03-06,120');
const BUYER = `import { param, Strategy } from 'tenorline';
import { Stock } from 'tenorline/instruments';
export class Buyer extends Strategy {
  @param({ default: 1, min: 1, description: 'Shares' }) units!: number;
  initialize(timeline) {
    const stock = new Stock({ ticker: 'ACME', currency: 'USD', costs: {} });
    timeline.at(this.startDate, ({ orders }) => orders.trade(stock, this.units));
    if (this.units === 13) this.options.nothing.here;
  }
}
`;
const folder = folderOf({
  'package.json': '{}',
  'ACME.csv': PRICES,
  'buyer.ts': `${BUYER}export default Buyer;`,
  'factory.js': `import { Buyer } from './buyer.ts';
    export default function make({ lots, ...options }) { console.log('making'); return new Buyer({ ...options, units: 10 * lots }); }
    make.params = { lots: { default: 1, max: 5 } };`,
  'fixed.ts': `${BUYER}export default () => new Buyer({ currency: 'USD', startDate: '2024-03-04' });`,
  'number.ts': 'export default 3;',
});
const at = (name) => join(folder, name);
const run = (file, ...args) => tenorline('run', at(file), '--data', at('ACME.csv'), ...args);
const finalValue = async (...args) => JSON.parse((await run(...args, '--json')).stdout).summary.finalValue;

describe('run', () => {
  afterEach(() => void (process.stderr.isTTY = undefined));

  it('prints the summary, with warnings on standard error', async () => {
    const { code, stdout, stderr } = await run('buyer.ts');
    expect(code).toBe(0);
    expect(stdout).toMatch(/2024-03-04 to 2024-03-06.*Final value \(USD\) +1,020\.00/s);
    expect(stderr).toMatch(/^warning: .*USD/);
  });

  it('takes parameters, options and dates', async () => {
    expect(await finalValue('buyer.ts', '--set', 'units=3', '--set', 'initialCash=1e4')).toBe(10_000 + 3 * 20);
    expect(await finalValue('buyer.ts', '--start', '2024-03-05')).toBe(1010);
    expect(await finalValue('buyer.ts', '--end', '2024-03-05')).toBe(1010);
  });

  it('runs a factory, and keeps what it logs out of the JSON', async () => {
    expect(await finalValue('factory.js')).toBe(1000 + 10 * 20);
    expect(await finalValue('factory.js', '--set', 'lots=2')).toBe(1000 + 20 * 20);
  });

  it('writes results and a report, and shows that the run repeats', async () => {
    const out = folderOf();
    await run('buyer.ts', '--out', out, '--report', join(out, 'report.html'));
    expect(readFileSync(join(out, 'history.csv'), 'utf8')).toContain('2024-03-06,1020');
    expect(readFileSync(join(out, 'report.html'), 'utf8')).toContain('1,020.00');
    const verify = (...args) => run('buyer.ts', '--verify', join(out, 'manifest.json'), ...args);
    expect(await verify()).toMatchObject({ code: 0, stderr: expect.stringContaining('repeats') });
    expect(await verify('--set', 'units=2')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('"units" was 1, and is 2'),
    });
  });

  it('draws a progress bar on a terminal', async () => {
    process.stderr.isTTY = true;
    const { stdout, stderr } = await run('buyer.ts');
    expect(stderr).toMatch(/\d+% 2024-03-04/);
    expect(stdout).toContain('1,020.00');
  });

  it('lists the parameters', async () => {
    expect((await run('buyer.ts', '--params')).stdout).toMatch(/^units=1 +Shares \(from 1\)\n$/);
  });

  it.each([
    [['nothing.ts'], /nothing\.ts: there is no such file/],
    [['number.ts'], /default export must be a Strategy subclass/],
    [['buyer.ts', '--set', 'unitz=2'], /Did you mean "units"/],
    [['buyer.ts', '--set', 'units=0'], /"units" must be .*at least 1/],
    [['buyer.ts', '--set', 'units'], /name=value/],
    [['factory.js', '--set', 'lots=6'], /"lots" must be .*at most 5/],
    [['buyer.ts', '--start', '2024-02-30'], /--start: "2024-02-30"/],
    [['buyer.ts', '--start', '2025-01-01'], /--start is 2025-01-01, but .* on 2024-03-06/],
    [['buyer.ts', '--ticker', 'BOLT'], /no bars data named "ACME".*BOLT/],
    [['fixed.ts', '--start', '2024-03-05'], /--start is 2024-03-05, but/],
    [['buyer.ts', '--set', 'units=13'], /TypeError: .*buyer\.ts:8\)/],
  ])('answers %j with one line', async (args, message) => {
    const { code, stdout, stderr } = await run(...args);
    expect([code, stdout]).toEqual([1, '']);
    expect(stderr).toMatch(/^error: .*\n$/);
    expect(stderr).toMatch(message);
  });

  it('loads a .ts file in a process of its own, in a folder with no framework and no "type": "module"', () => {
    const command = [join(projectRoot, 'node_modules/tsx/dist/cli.mjs'), join(projectRoot, 'src/cli/bin.ts')];
    const { stdout, stderr } = spawnSync(
      process.execPath,
      [...command, 'run', 'factory.js', '--data', 'ACME.csv', '--json'],
      { cwd: folder, encoding: 'utf8' },
    );
    expect(stderr).toMatch(/^(making\n)+$/);
    expect(JSON.parse(stdout).history.at(-1)).toEqual({ date: '2024-03-06', value: 1200 });
  });
});

it('demo says that its market is synthetic', async () => {
  const { code, stdout } = await tenorline(
    'demo',
    '--start',
    '2023-01-03',
    '--set',
    'markets=ES',
    '--set',
    'lookback=20',
  );
  expect(code).toBe(0);
  expect(stdout).toMatch(/Synthetic.*2023-01-03 to 2024-12-31.*Sharpe/s);
});

it('convert prints tidy CSV, what it inferred, or the flag that it needs', async () => {
  const file = fileOf('Kurs;Datum\n1.234,5;03.04.2024\n');
  expect(await tenorline('convert', file)).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(/line 2.*--date-format/),
  });
  const convert = (...args) => tenorline('convert', file, '--date-format', 'DMY', '--rename', 'Kurs=close', ...args);
  expect(await convert()).toEqual({ code: 0, stdout: 'date,close\n2024-04-03,1234.5\n', stderr: '' });
  expect((await convert('--layout')).stdout).toMatch(/separator +";"\ndecimal +",".*Kurs → close/s);
});

it('check lists findings, and fails on an unreadable file or when strict', async () => {
  const file = fileOf(`${PRICES}2024-03-08,121\n`);
  expect(await tenorline('check', file)).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/gaps \(1\)\n +2024-03-07/),
  });
  const strict = await tenorline('check', file, '--strict', '--json');
  expect([strict.code, JSON.parse(strict.stdout).findings[0].date]).toEqual([1, '2024-03-07']);
  expect((await tenorline('check', at('ACME.csv'), '--strict')).code).toBe(0);
  expect((await tenorline('check', folderOf({ 'A.csv': 'junk' }))).code).toBe(1);
});

describe('init', () => {
  it('writes a project that runs, and never overwrites one', async () => {
    const project = join(folderOf(), 'My Strategy');
    expect((await tenorline('init', project)).code).toBe(0);
    const ran = await tenorline('run', join(project, 'strategy.ts'), '--data', join(project, 'sample-data'));
    expect(ran).toMatchObject({ code: 0, stdout: expect.stringMatching(/Synthetic.*Trades +[1-9]/s), stderr: '' });
    expect(await tenorline('init', project)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('there already'),
    });
  });

  it('adds to a package that is there', async () => {
    const project = folderOf({
      'package.json': '{"name":"mine","scripts":{"start":"node app.js"}}',
      'README.md': 'Mine',
    });
    expect((await tenorline('init', project)).stdout).toContain('npx tenorline run strategy.ts');
    const merged = JSON.parse(readFileSync(join(project, 'package.json'), 'utf8'));
    expect([merged.name, merged.type, merged.scripts.start, merged.scripts.test]).toEqual([
      'mine',
      undefined,
      'node app.js',
      'vitest run',
    ]);
    expect([readFileSync(join(project, 'README.md'), 'utf8'), existsSync(join(project, 'tsconfig.json'))]).toEqual([
      'Mine',
      true,
    ]);
  });
});

it('explains itself, and suggests a command for a misspelt one', async () => {
  expect((await tenorline('--help')).stdout).toMatch(/init.*run.*demo.*check.*convert.*sweep/s);
  expect(await tenorline('rnu')).toMatchObject({ code: 1, stderr: expect.stringContaining('Did you mean run') });
});
