import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { makeProgram } from '../../src/cli/main.js';
import { projectRoot } from '../support/shared.js';
import { blocksOf, PAGES } from './pages.js';

const commands = PAGES.flatMap((page) => blocksOf(page, 'sh'))
  .flatMap(({ text }) => text.replaceAll('\\\n', ' ').split(/\n|&&/))
  .map((line) =>
    line
      .replace(/ [#>].*/, '')
      .trim()
      .replace(/^(\w+=\S+ )*(npx )?/, ''),
  )
  .filter(Boolean)
  .map((line) => line.match(/'[^']*'|"[^"]*"|\S+/g).map((word) => word.replace(/^['"]|['"]$/g, '')));
const argumentsOf = (program) => commands.filter(([name]) => name === program).map(([, ...rest]) => [rest]);

it.each(argumentsOf('tenorline'))('parses tenorline %j', async (args) => {
  const program = makeProgram();
  let reached;
  for (const command of program.commands) command.action(() => void (reached = command.name()));
  await program.parseAsync(args, { from: 'user' });
  expect(reached).toBe(args[0]);
  expect(args.filter((word) => word.startsWith('examples/') && !existsSync(join(projectRoot, word)))).toEqual([]);
});

it.each(argumentsOf('npm'))('has what npm %j needs', (args) => {
  const { scripts } = JSON.parse(readFileSync(join(projectRoot, 'package.json'), 'utf8'));
  const [verb, script] = args.filter((word) => word !== '-s');
  expect(['ci', 'install', ...Object.keys(scripts)]).toContain(verb === 'run' ? script : verb);
});
