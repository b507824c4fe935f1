import { applyPatch, clone, observe, onPatch, toJson, trackChanges } from 'notifying';
import { expect, it } from 'vitest';

type Level = { n: number; next?: Level };

function chain(levels: number) {
  const bottom = observe<Level>({ n: 0 });
  let root = bottom;
  for (let level = 1; level < levels; level++) root = observe({ n: 0, next: root });
  return { root, bottom };
}

it.each(['json', 'native'] as const)(
  '%s patches work 1,000 levels down, and no deeper',
  (format) => {
    const { root, bottom } = chain(1000);
    const replica = clone(root);
    onPatch(root, (patches) => applyPatch(replica, patches), { format });
    bottom.n = 1;
    root.next = clone(root.next);
    expect(JSON.stringify(toJson(replica))).toBe(JSON.stringify(toJson(root)));
    expect(() => (root.next = chain(1000).root)).toThrow(/over 1000 levels deep/);
  },
);

it('a tracker names a change 1,000 levels down', () => {
  const { root, bottom } = chain(1000);
  const tracker = trackChanges(root);
  bottom.n = 1;
  expect(tracker.paths()).toEqual([[...Array(999).fill('next'), 'n']]);
  expect(tracker.patches()).toEqual([
    { op: 'replace', path: `${'/next'.repeat(999)}/n`, value: 1 },
  ]);
});
