import { fileURLToPath } from 'node:url';
import type { Plugin } from 'esbuild';

const COUNTING_OBSERVER = `
  import { observer as original } from './src/ui/react';
  window.renders = [];
  export const observer = (Component) =>
    original((props) => {
      window.renders.push({ name: Component.name, id: props.issue?.id });
      return Component(props);
    });
`;

/**
 * Makes each `observer` in a bundle note its renders in `window.renders`, so that the app needs no
 * code for it. Bundle with `keepNames`.
 */
export const countRenders: Plugin = {
  name: 'count-renders',
  setup(build) {
    const namespace = 'counting';
    build.onResolve({ filter: /^notifying\/react$/ }, () => ({
      path: 'observer',
      namespace,
    }));
    build.onLoad({ filter: /^observer$/, namespace }, () => ({
      contents: COUNTING_OBSERVER,
      resolveDir: fileURLToPath(new URL('../..', import.meta.url)),
    }));
  },
};
