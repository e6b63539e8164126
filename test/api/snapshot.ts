// npm run api [-- --update]
// Lists every export of the built package with its declaration, and the unexported types that those mention.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { projectRoot } from '../support/shared.js';

const manifest = JSON.parse(readFileSync(join(projectRoot, 'package.json'), 'utf8'));
const entries = Object.entries(manifest.exports).flatMap(([path, { types }]) =>
  types ? [[join('tenorline', path), join(projectRoot, types)]] : [],
);
const program = ts.createProgram(
  entries.map(([, file]) => file),
  { module: ts.ModuleKind.NodeNext, skipLibCheck: true, types: [] },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });
const original = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
const isOurs = (node) => node.getSourceFile().fileName.startsWith(join(projectRoot, 'dist'));
const isTopLevel = (node) => ts.isVariableDeclaration(node) || ts.isSourceFile(node.parent ?? node);

const mentioned = new Set();
function declarationOf(symbol) {
  const visit = (node) => {
    const found = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (found && original(found).declarations?.some((one) => isOurs(one) && isTopLevel(one)))
      mentioned.add(original(found));
    ts.forEachChild(node, visit);
  };
  const texts = symbol.declarations.filter(isOurs).map((node) => {
    visit(node);
    return printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile());
  });
  return texts
    .join('\n')
    .replace(/^(export )?(declare )?/gm, '')
    .replace(/^ +(#private|private .*);\n/gm, '')
    .replace(/import\("[^"]*"\)\./g, '');
}

const byName = (a, b) => (a.name < b.name ? -1 : 1);
const exported = new Set();
const sections = entries.map(([entry, file]) => {
  const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file))).sort(byName);
  symbols.forEach((symbol) => exported.add(original(symbol)));
  const alias = (symbol) => (symbol.name === original(symbol).name ? '' : `// exported as ${symbol.name}\n`);
  return `// ==== ${entry}\n${symbols.map((symbol) => alias(symbol) + declarationOf(original(symbol))).join('\n')}`;
});
const reached = [];
for (const symbol of mentioned) if (!exported.has(symbol)) reached.push({ name: declarationOf(symbol) });
const snapshot = `${[
  ...sections,
  `// ==== mentioned, not exported\n${reached
    .sort(byName)
    .map(({ name }) => name)
    .join('\n')}`,
].join('\n\n')}\n`;

const loose = snapshot.split('\n').filter((line) => /[:<|,=] ?any\b/.test(line));
if (loose.length > 0) throw new Error(`The public API has "any" in it:\n${loose.join('\n')}`);

const kept = join(projectRoot, 'test/api/public-api.txt');
if (process.argv.includes('--update')) writeFileSync(kept, snapshot);
else if (readFileSync(kept, 'utf8') !== snapshot) {
  mkdirSync(join(projectRoot, 'out'), { recursive: true });
  writeFileSync(join(projectRoot, 'out/public-api.txt'), snapshot);
  console.error('The public API has changed. If every program still works, run "npm run api -- --update".');
  execFileSync('diff', ['-u', kept, join(projectRoot, 'out/public-api.txt')], { stdio: 'inherit' });
}
