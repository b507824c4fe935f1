// The first example of the page on saving state.
import { expect, it } from 'vitest';
import { observe } from 'notifying';
import { persist } from 'notifying/persist';

const settings = observe({ theme: 'light', pinned: new Set() });
const saver = persist(settings, { storage: localStorage, key: 'settings' });

it('settings come back from localStorage', async () => {
  settings.pinned.add('inbox');
  await saver.stop();
  const next = observe({ theme: 'dark', pinned: new Set() });
  await persist(next, { storage: localStorage, key: 'settings' }).clear();
  expect(next).toEqual({ theme: 'light', pinned: new Set(['inbox']) });
});
