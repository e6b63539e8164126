import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { expect, it, onTestFinished, vi } from 'vitest';
import { addSweepCommands } from '../../src/cli/sweep-commands.js';
import { randomMarket } from './fixtures/market.js';
import { fixture, scratchFolder } from './support.js';

function dataFolder(firstRows = { ACME: 0, BOLT: 0 }) {
  const folder = scratchFolder();
  const market = randomMarket({ drifts: [0, 0], days: 50 });
  Object.entries(firstRows).forEach(([name, first], i) => {
    const rows = [...market.bars(`S${i}`).column('close')].slice(first, first + 40);
    writeFileSync(join(folder, `${name}.csv`), ['date,close', ...rows].join('\n'));
  });
  return folder;
}

async function run(...args) {
  const [out, err] = [process.stdout, process.stderr].map((stream) => vi.spyOn(stream, 'write').mockReturnValue(true));
  try {
    const program = new Command().exitOverride().configureOutput({ writeErr: () => {} });
    addSweepCommands(program);
    const data = args.includes('--data') ? [] : ['--data', dataFolder()];
    await program.parseAsync(['sweep', fixture('declared-holder.ts'), ...data, ...args], { from: 'user' });
    return { out: out.mock.calls.join('\n'), err: err.mock.calls.join('\n') };
  } finally {
    vi.restoreAllMocks();
  }
}

const bare = ['--no-results', '--no-heatmap'];

it('prints the ranking and the verdict, draws the heatmap, and resumes by itself', async () => {
  const [home, folder] = [process.cwd(), scratchFolder()];
  process.chdir(folder);
  onTestFinished(() => process.chdir(home));
  const first = await run('--top', '2');
  expect(first.out).toMatch(/^6 variants from 2015-01-05 to 2015-02-27, highest sharpeRatio first\n/);
  expect(first.out).toMatch(/\n# +stock +weight +sharpeRatio .*\n1 .*\n2 .*\n\n/);
  expect(first.out).toMatch(/stock \\ weight +0.5 +0.75 +1\nACME/);
  expect(first.out).toMatch(/Deflated Sharpe ratio.*%\nProbability of backtest overfitting.*%\nThe winner/);
  expect(readdirSync('out').sort()).toEqual([
    expect.stringMatching(/^declared-holder-[\da-f]{8}\.jsonl$/),
    'declared-holder-heatmap.html',
  ]);
  expect(readFileSync(join('out', 'declared-holder-heatmap.html'), 'utf8')).toMatch('sharpeRatio by weight and stock');

  const second = await run('--top', '2', '--no-heatmap');
  expect(second.err).toMatch('6 of the variants were there already');
  expect(second.out).toBe(first.out);
  expect((await run('--set', 'initialCash=5', '--no-heatmap')).err).not.toMatch('already');
});

it('takes lists, ranges, declared ranges and a random search', async () => {
  const variants = async (...args) =>
    JSON.parse((await run(...bare, '--json', ...args)).out).variants.map((v) => v.params);
  expect(await variants('--grid', 'weight=0.5:0.7:0.1', '--set', 'stock=BOLT')).toEqual(
    [0.5, 0.6, 0.7].map((weight) => ({ weight })),
  );
  expect(await variants('--grid', 'stock', '--grid', 'initialCash=10')).toEqual([
    { stock: 'ACME', initialCash: 10 },
    { stock: 'BOLT', initialCash: 10 },
  ]);
  expect(await variants('--grid', 'startDate=2015-01-06,2015-01-07')).toHaveLength(2);
  expect(await variants('--samples', '4', '--seed', '3')).toHaveLength(4);
});

it('runs over the dates that the prices of all the variants share', async () => {
  const { out } = await run(...bare, '--data', dataFolder({ ACME: 0, BOLT: 5 }));
  expect(out).toMatch(/^6 variants from 2015-01-12 to 2015-02-27,/);
});

it('ranks by the metric that it is given', async () => {
  const { out } = await run(...bare, '--json', '--metric', 'vol', '--prefer', 'lowest', '--blocks', '4');
  expect(JSON.parse(out)).toMatchObject({ best: { weight: 0.5 }, luck: { overfitting: { splits: 6 } } });
});

it.each([
  [['--grid', 'weight=1', '--set', 'weight=1'], /both --grid and --set/],
  [['--grid', 'weight=a,b'], /"weight" must be a finite number/],
  [['--grid', 'wieght=1,2'], /Did you mean "weight"/],
  [['--time-limit', 'soon'], /number of seconds/],
  [['--heatmap', 'map.png'], /must end in/],
  [['--queue', 'localhost'], /redis:\/\/HOST:PORT/],
])('refuses %j', (args, message) => expect(run(...bare, ...args)).rejects.toThrow(message));
