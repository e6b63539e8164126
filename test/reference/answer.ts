// npm run -s answer -- OUT.json SUITE.json...
import { readFileSync, writeFileSync } from 'node:fs';
import { runCase } from './run-case.js';

const [out, ...files] = process.argv.slice(2);
const answers = {};
for (const file of files) {
  const { suite, cases } = JSON.parse(readFileSync(file, 'utf8'));
  for (const one of cases) {
    try {
      answers[`${suite}/${one.id}`] = await runCase(one, file);
    } catch (error) {
      console.error(`${suite}/${one.id}:`, error);
    }
  }
}
writeFileSync(out, JSON.stringify(answers));
