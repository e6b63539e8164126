// Makes dist/ from the compiler's output. Node spends about a millisecond on each module that it loads, so the hundred
// behind the main entry are joined into one, and each of their files is left as a re-export from it.
import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { rollup } from 'rollup';

const [compiled, dist] = ['../out/compiled', '../dist'].map((path) => fileURLToPath(new URL(path, import.meta.url)));
const external = (id) => !id.startsWith('.') && !isAbsolute(id);
const bundleOf = (input, plugin) => rollup({ input, external, treeshake: false, plugins: [plugin] });
const specifier = (from, to) => `./${relative(dirname(from), to).split(sep).join('/')}`;

const modules = [];
await bundleOf(join(compiled, 'src/index.js'), {
  name: 'list-exports',
  moduleParsed: ({ id, exports }) => void modules.push({ id, exports }),
});
modules.sort((a, b) => (a.id < b.id ? -1 : 1));
const reexports = (pairs, from) =>
  `export { ${pairs.map((pair) => pair.join(' as ')).join(', ')} } from ${JSON.stringify(from)};\n`;

const everything = join(compiled, 'everything.js');
writeFileSync(
  everything,
  modules
    .map(({ id, exports }, i) =>
      reexports(
        exports.map((name) => [name, `${name}_${i}`]),
        specifier(everything, id),
      ),
    )
    .join(''),
);
const joined = await bundleOf(everything, false);

rmSync(dist, { recursive: true, force: true });
cpSync(compiled, dist, { recursive: true, filter: (file) => file !== everything && !file.endsWith('.tsbuildinfo') });
const core = join(dist, 'src/core.js');
await joined.write({ file: core, format: 'es' });
modules.forEach(({ id, exports }, i) => {
  const file = join(dist, relative(compiled, id));
  writeFileSync(
    file,
    reexports(
      exports.map((name) => [`${name}_${i}`, name]),
      specifier(file, core),
    ),
  );
});
