import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

// The folders of src/core/, lowest first. Each may import those before it.
const coreFolders = ['graph', 'commit', 'rollback', 'undoable', 'reads', 'listen', 'ports'];

// The other folders of src/, and what each may import besides util/ and the core's ports.
const engine = ['collections', 'data', 'owners'];
const layers = {
  collections: [],
  data: ['collections'],
  owners: ['collections', 'data'],
  copying: engine,
  tracking: [...engine, 'copying'],
  views: ['data', 'owners'],
  signals: [],
  model: [...engine, 'copying', 'tracking', 'signals'],
  ui: ['data', 'copying', 'tracking', 'signals'],
  storage: [...engine, 'copying', 'tracking'],
  devtools: [...engine, 'copying', 'tracking'],
};

// These have entry points of their own, so their packages stay out of the main entry.
const outerLayers = ['signals', 'ui', 'storage', 'devtools'];

// Above the engine, only these files build nodes or keep a cache on them.
const nodeBuilders = {
  copying: ['clone.ts'],
  tracking: ['snapshots/builder.ts', 'snapshots/cache.ts', 'snapshots/snapshot.ts'],
};

const nodeInternals = [
  ...['raw', 'contents', 'fields', 'applyChange', 'hooks', 'irregular', 'hasProperties', 'cache'],
  ...['soleParent', 'parentLinks', 'hint', 'isLinked', 'isLeaf', 'lastSearch', 'watchers'],
];

const forbid = (regex, message) => ({ regex, message });
const folderImport = (names) =>
  `^(notifying(/|$)|(\\.\\./)+(${[...names, 'index'].join('|')})([/.]|$))`;
const noPackages = forbid(
  '^(?!\\.)',
  'The main entry depends on mitt alone, which the core imports.',
);

const restrict = (files, patterns, properties = []) => ({
  files,
  rules: {
    'no-restricted-imports': ['error', { patterns }],
    'no-restricted-properties': [
      properties.length > 0 ? 'error' : 'off',
      ...properties.map((property) => ({
        property,
        message: 'Ask the graph port or data/ instead.',
      })),
    ],
  },
});

const coreRule = (files, above) =>
  restrict(files, [
    forbid(folderImport([...above, ...Object.keys(layers)]), 'Imports in the core run one way.'),
    forbid('^(?!\\.|mitt$)', noPackages.message),
  ]);

function layerRules([layer, allowed]) {
  const others = Object.keys(layers).filter((name) => name !== layer && !allowed.includes(name));
  const patterns = [
    forbid(
      folderImport(others),
      `Of the layers, ${layer} may import: ${allowed.join(', ') || 'none'}.`,
    ),
    forbid('/core/(?!ports/)', 'Use the core through core/ports/.'),
    ...(outerLayers.includes(layer) ? [] : [noPackages]),
  ];
  // Models have stores of their own, so they reach as far down as the engine.
  if ([...engine, 'model'].includes(layer)) return [restrict([`src/${layer}/**`], patterns)];
  const readOnly = [
    forbid('/core/ports/writes$', 'Write through data/.'),
    { regex: '/data/', importNames: ['rawOf'], message: 'Read through data/.' },
  ];
  return [
    restrict([`src/${layer}/**`], [...patterns, ...readOnly], nodeInternals),
    ...(nodeBuilders[layer] ?? []).map((file) => restrict([`src/${layer}/${file}`], patterns)),
  ];
}

export default defineConfig(
  globalIgnores(['**/dist', 'coverage', '.cache']),
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', varsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  {
    files: ['src/**/*.ts'],
    rules: {
      'no-console': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/explicit-module-boundary-types': 'error',
    },
  },
  restrict(['src/util/**'], [forbid('^(?!\\./)', 'util/ knows nothing of the library.')]),
  coreRule(['src/core/*.ts'], []),
  coreFolders.map((name, at) => coreRule([`src/core/${name}/**`], coreFolders.slice(at + 1))),
  Object.entries(layers).map(layerRules),
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    // Tests feed the library holes and ill-typed values on purpose.
    files: ['test/**'],
    rules: { 'no-sparse-arrays': 'off', '@typescript-eslint/no-explicit-any': 'off' },
  },
);
