import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter } from 'node:path';
import { applyPatch, observe, toJson } from 'notifying';
import { describe, expect, it } from 'vitest';
import { record } from '../../support/recorder';

// JSON_PATCH_CASES lists further files in the format of github.com/json-patch/json-patch-tests.
const { resolve } = createRequire(import.meta.url);
const files = [
  resolve('json-patch-test-suite/tests.json'),
  resolve('json-patch-test-suite/spec_tests.json'),
  ...(process.env.JSON_PATCH_CASES?.split(delimiter) ?? []),
];

const kindOf = (value) => (Array.isArray(value) ? 'array' : value === null ? 'null' : typeof value);
const underKey = (pointer) => (typeof pointer === 'string' ? `/doc${pointer}` : pointer);

describe.each(files)('the public cases of %s', (file) => {
  const cases = JSON.parse(readFileSync(file, 'utf8')).filter(
    ({ disabled, patch }) => patch && !disabled,
  );

  it.each(cases)('%# $comment', ({ doc, patch, expected, error }) => {
    // The root is observed in place, so it has to be a container and stay the same kind of one.
    const inPlace = typeof doc === 'object' && kindOf(doc) === kindOf(expected ?? doc);
    const state = observe(structuredClone(inPlace ? doc : { doc }));
    const patches = inPlace
      ? patch
      : patch.map((op) => ({ ...op, path: underKey(op.path), from: underKey(op.from) }));
    const heard = record(state);

    if (error) {
      expect(() => applyPatch(state, patches)).toThrow(/operation \d/);
      expect(heard.commits).toEqual([]);
    } else applyPatch(state, patches);
    if (error || expected !== undefined) {
      const result = error ? doc : expected;
      expect(toJson(state)).toEqual(inPlace ? result : { doc: result });
    }
  });
});
