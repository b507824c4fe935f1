import fc from 'fast-check';
import { expect } from 'vitest';
import { picks } from './board';

/** The property that a new `App` passes its check after each step of any program of `actions`. */
export function anyProgram({ App, actions, editLists, maxLength, jsonOf }) {
  const names = [...Object.keys(actions), 'batch', 'batch', 'batch', 'undo'];
  const steps = fc.tuple(fc.constantFrom(...names), editLists, picks);
  return fc.asyncProperty(fc.array(steps, { maxLength, size: 'max' }), async (program) => {
    const app = new App();
    app.check();
    for (const [name, list, numbers] of program) {
      await actions[name](app, list, numbers);
      app.check();
    }
    for (const [taken, json] of app.snapshots) expect(jsonOf(taken)).toEqual(json);
    await app.saver.stop();
  });
}
