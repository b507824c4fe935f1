import { observe, type Unsubscribe } from 'notifying';
import { indexedDbStorage, persist, type Codec, type TextStorage } from 'notifying/persist';
import { fileStorage } from 'notifying/persist/node';
import { bindYjs } from 'notifying/yjs';
import { describe, expectTypeOf, it } from 'vitest';
import * as Y from 'yjs';

const state = observe({ names: ['Ada'] });

describe('storage', () => {
  it('takes synchronous and asynchronous storages', () => {
    expectTypeOf(localStorage).toExtend<TextStorage>();
    expectTypeOf(indexedDbStorage()).toEqualTypeOf<TextStorage>();
    expectTypeOf(fileStorage('data')).toEqualTypeOf<TextStorage>();
    // @ts-expect-error a Map has no getItem
    persist(state, { storage: new Map(), key: 'k' });
    // @ts-expect-error the key is required
    persist(state, { storage: localStorage });
  });

  it('lets codecs and migrate name the types that they expect', () => {
    const url: Codec<URL, string> = {
      test: (value) => value instanceof URL,
      encode: (value) => value.href,
      decode: (href) => new URL(href),
    };
    const migrate = (old: { name: string }) => ({ names: [old.name] });
    const saver = persist(state, { storage: localStorage, key: 'k', codecs: { url }, migrate });
    expectTypeOf(saver.ready).toEqualTypeOf<Promise<void>>();
    expectTypeOf(saver.stop()).toEqualTypeOf<Promise<void>>();
  });

  it('takes the options for tabs and for a first sync', () => {
    const options = { follow: true, keepDefaults: true, throttle: 200 };
    const saver = persist(state, { storage: localStorage, key: 'k', ...options });
    expectTypeOf(saver.clear()).toEqualTypeOf<Promise<void>>();
    const type = new Y.Doc().getMap();
    bindYjs(state, type, { synced: Promise.all([]), keepDefaults: true, onError: console.warn });
    // @ts-expect-error a provider's `synced` flag is no promise
    bindYjs(state, type, { synced: true });
  });

  it('binds a Y.Map or Y.Array of any values, and no other type', () => {
    const doc = new Y.Doc();
    expectTypeOf(bindYjs(state, doc.getMap())).toEqualTypeOf<Unsubscribe>();
    bindYjs(state.names, doc.getArray<string>());
    // @ts-expect-error text is not supported
    bindYjs(state, doc.getText());
  });
});
