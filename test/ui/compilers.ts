import type { Plugin } from 'vite';

async function babel(code: string, filename: string, options: object) {
  const { transformAsync } = await import('@babel/core');
  return (await transformAsync(code, { filename, configFile: false, ...options })).code;
}

/** Compiles the test components, each with its framework's own compiler. */
export const compilers: Plugin = {
  name: 'test-components',
  enforce: 'pre',
  config: () => ({
    define: {
      __VUE_OPTIONS_API__: false,
      __VUE_PROD_DEVTOOLS__: false,
      __VUE_PROD_HYDRATION_MISMATCH_DETAILS__: false,
    },
  }),
  async transform(code, id) {
    if (id.endsWith('.svelte')) {
      const { compile } = await import('svelte/compiler');
      return compile(code, { filename: id, runes: true }).js;
    }
    if (id.endsWith('.vue')) {
      const { compileScript, parse } = await import('vue/compiler-sfc');
      return compileScript(parse(code).descriptor, { id, inlineTemplate: true }).content;
    }
    if (id.endsWith('.solid.jsx')) return babel(code, id, { presets: ['solid'] });
    if (id.endsWith('.compiled.jsx')) {
      const plugins = [['react-compiler', { panicThreshold: 'all_errors' }]];
      return babel(code, id, { plugins, parserOpts: { plugins: ['jsx'] } });
    }
  },
};
