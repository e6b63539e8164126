import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { decoratorsPlugin } from './src/testing/plugin/index.ts';

const root = fileURLToPath(new URL('.', import.meta.url));

export default {
  plugins: [decoratorsPlugin()],
  resolve: {
    alias: [
      { find: /^tenorline$/, replacement: `${root}src/index.ts` },
      { find: /^tenorline\/(instruments|strategies)$/, replacement: `${root}$1/index.ts` },
      { find: /^tenorline\/(.+)$/, replacement: `${root}src/$1/index.ts` },
    ],
  },
  test: {
    include: ['test/**/*.test.ts', 'examples/**/*.test.ts'],
    maxWorkers: Math.min(availableParallelism(), 8),
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
};
