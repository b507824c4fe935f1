import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { bundle } from '../storage/build.node';

// It runs as a bundle in a process of its own. Vite reads each import through a getter that swallows
// errors, so an overflow just there would turn into another error.
it('a computed is left right by a chain too long for the stack', () => {
  const source = `
    import { observe } from 'notifying';
    import { computed, effect } from 'notifying/signals';

    const state = observe({ n: 0 });
    const chain = [computed(() => state.n)];
    for (let at = 0; at < 20_000; at++) {
      chain.push(computed(() => chain[at].value + 1));
      void chain[at + 1].value;
    }
    try {
      effect(() => chain.at(-1).value);
    } catch (error) {
      console.log(error.name, chain.every(({ value }, at) => value === at));
    }`;
  const input = bundle(source, 'node');
  expect(execFileSync(process.execPath, { input, encoding: 'utf8', env: { NO_COLOR: '1' } })).toBe(
    'RangeError true\n',
  );
});
