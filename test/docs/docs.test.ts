import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { projectRoot } from '../support/shared.js';
import { blocksOf, PAGES } from './pages.js';

it('type-checks every TypeScript block', () => {
  const sources = new Map(
    PAGES.flatMap((page) =>
      blocksOf(page, 'ts').map(({ file, text }, i) => [
        join(projectRoot, `${page}-blocks`, file ?? `block-${i + 1}.ts`),
        text,
      ]),
    ),
  );
  const { options } = ts.parseJsonConfigFileContent(
    ts.readConfigFile(join(projectRoot, 'tsconfig.json'), ts.sys.readFile).config,
    ts.sys,
    projectRoot,
  );
  const host = ts.createCompilerHost(options);
  const { readFile, fileExists } = host;
  host.readFile = (file) => sources.get(file) ?? readFile(file);
  host.fileExists = (file) => sources.has(file) || fileExists(file);
  host.directoryExists = (folder) => folder.endsWith('-blocks') || ts.sys.directoryExists(folder);
  const program = ts.createProgram([...sources.keys()], options, host);
  const faults = [...sources.keys()].flatMap((file) => {
    const source = program.getSourceFile(file);
    return [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)];
  });
  expect(sources.size).toBeGreaterThan(PAGES.length / 2);
  expect(ts.formatDiagnostics(faults, host)).toBe('');
});

it('has no link to a missing file, and no page that the README does not list', () => {
  const links = PAGES.flatMap((page) =>
    [...readFileSync(join(projectRoot, page), 'utf8').matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, target]) => [
      page,
      join(dirname(page), target),
    ]),
  );
  expect(links.filter(([, target]) => !existsSync(join(projectRoot, target)))).toEqual([]);
  const listed = links.filter(([page]) => page === 'README.md').map(([, target]) => target);
  expect(
    readdirSync(join(projectRoot, 'docs')).filter((name) => name.endsWith('.md') && !listed.includes(`docs/${name}`)),
  ).toEqual([]);
});
