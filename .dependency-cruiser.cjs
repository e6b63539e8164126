// Top to bottom: a layer imports only those after it.
const layers =
  'cli sweep report testing io demo learning panel optimize signals analytics engine market series time math base'.split(
    ' ',
  );

module.exports = {
  forbidden: [
    { name: 'no-circles', severity: 'error', from: {}, to: { circular: true } },
    { name: 'no-unresolved', severity: 'error', from: {}, to: { couldNotResolve: true } },
    ...layers.slice(1).map((layer, above) => ({
      name: `${layer}-imports-only-downwards`,
      severity: 'error',
      from: { path: `^src/${layer}/` },
      to: { path: `^src/(${layers.slice(0, above + 1).join('|')})/` },
    })),
    {
      name: 'src-knows-no-concrete-class',
      severity: 'error',
      from: { path: '^src/' },
      to: { path: '^(strategies|instruments)/' },
    },
    {
      name: 'instruments-know-no-strategy',
      severity: 'error',
      from: { path: '^instruments/' },
      to: { path: '^strategies/' },
    },
    {
      name: 'building-blocks-use-the-public-api',
      severity: 'error',
      from: { path: '^(strategies|instruments)/' },
      to: { path: '^src/', pathNot: ['^src/index\\.ts$', '^src/[a-z]+/index\\.ts$'] },
    },
    {
      name: 'strategies-use-the-public-instruments',
      severity: 'error',
      from: { path: '^strategies/' },
      to: { path: '^instruments/', pathNot: '^instruments/index\\.ts$' },
    },
    {
      name: 'core-entries-stay-light',
      comment: 'These entries bundle for a browser: no Node module, solver or chart code.',
      severity: 'error',
      from: { path: '^(src|strategies|instruments)/index\\.ts$' },
      to: {
        path: '^(node:|(fs|path|os|url|module|crypto|worker_threads)$|src/(cli|sweep|report|io|optimize)/)',
        reachable: true,
      },
    },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['import', 'require', 'node', 'default', 'types'],
    },
  },
};
