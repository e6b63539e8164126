import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { projectRoot } from '../support/shared.js';

const manual = readdirSync(join(projectRoot, 'docs')).filter((name) => name.endsWith('.md'));
export const PAGES = ['README.md', 'CONTRIBUTING.md', ...manual.map((name) => `docs/${name}`)];

/** The fenced blocks of a page. One whose first line is a comment such as `// trend.ts` is that file. */
export function blocksOf(page, language?) {
  const found = [...readFileSync(join(projectRoot, page), 'utf8').matchAll(/^```(\w*)\n([^]*?)^```/gm)];
  return found
    .map(([, kind, text]) => ({ language: kind, text, file: /^\/\/ ([\w.-]+\.ts)\n/.exec(text)?.[1] }))
    .filter((block) => language === undefined || block.language === language);
}
