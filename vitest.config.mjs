import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { decoratorsPlugin } from './src/testing/plugin/index.ts';

const root = fileURLToPath(new URL('.', import.meta.url));

/** These change the process: its folder, zone, module hooks or loaded modules. The rest share one, and load less. */
const OWN_PROCESS = [
  'examples/**/*.test.ts',
  'test/{cli,docs,examples,io,sweep,testing}/**/*.test.ts',
  'test/engine/long-runs.test.ts',
  'test/pitfalls/data.test.ts',
];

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
    projects: [
      { extends: true, test: { name: 'isolated', include: OWN_PROCESS } },
      { extends: true, test: { name: 'shared', include: ['test/**/*.test.ts'], exclude: OWN_PROCESS, isolate: false } },
    ],
    maxWorkers: Math.min(availableParallelism(), 8),
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
};
