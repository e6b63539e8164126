import { fileURLToPath } from 'node:url';
import { transform } from 'esbuild';

const root = fileURLToPath(new URL('.', import.meta.url));

export default {
  plugins: [
    {
      name: 'lower-decorators',
      enforce: 'pre',
      transform: (code, id) =>
        id.endsWith('.ts') && code.includes('@param(')
          ? transform(code, { loader: 'ts', target: 'es2023', sourcemap: true, sourcefile: id })
          : null,
    },
  ],
  resolve: {
    alias: [
      { find: /^tenorline$/, replacement: `${root}src/index.ts` },
      { find: /^tenorline\/(instruments|strategies)$/, replacement: `${root}$1/index.ts` },
      { find: /^tenorline\/(.+)$/, replacement: `${root}src/$1/index.ts` },
    ],
  },
  test: { include: ['test/**/*.test.ts', 'examples/**/*.test.ts'], testTimeout: 120_000, hookTimeout: 120_000 },
};
