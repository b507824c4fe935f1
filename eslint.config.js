import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

// The folders of src/ and the folders that each may import.
const layers = {
  core: [],
  collections: ['core'],
  owners: ['core', 'collections'],
  tracking: ['core', 'collections', 'owners'],
  views: ['core', 'collections'],
  bindings: ['core', 'collections', 'owners', 'tracking', 'views'],
  storage: ['core', 'collections', 'owners', 'tracking', 'views', 'bindings'],
};
// These have entry points of their own, so their packages stay out of the main entry.
const outerLayers = ['bindings', 'storage'];

function layerRule([layer, allowed]) {
  const forbidden = Object.keys(layers).filter((name) => name !== layer && !allowed.includes(name));
  const patterns = [
    {
      regex: `^(notifying(/|$)|(\\.\\./)+(${[...forbidden, 'index'].join('|')})([/.]|$))`,
      message: `Of the other layers, src/${layer} may import: ${allowed.join(', ') || 'none'}.`,
    },
  ];
  if (!outerLayers.includes(layer)) {
    patterns.push({
      regex: layer === 'core' ? '^(?!\\.|mitt$)' : '^(?!\\.)',
      message: 'The main entry depends on mitt alone, and only src/core imports it.',
    });
  }
  return {
    files: [`src/${layer}/**`],
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  };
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
  Object.entries(layers).map(layerRule),
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    // Tests feed the library holes and ill-typed values on purpose.
    files: ['test/**'],
    rules: { 'no-sparse-arrays': 'off', '@typescript-eslint/no-explicit-any': 'off' },
  },
);
