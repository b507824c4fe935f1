import {
  applyPatch,
  observe,
  onPatch,
  snapshot,
  sourceOf,
  trackChanges,
  type JsonPatch,
  type NativePatch,
} from 'notifying';
import { expectTypeOf, test } from 'vitest';

declare class Todo {
  title: string;
  tags: Set<string>;
  toggle(): void;
}

const state = observe({ todos: [] as Todo[], byId: new Map<number, Todo>(), at: new Date() });
const taken = snapshot(state);

test('a snapshot is deeply readonly and has no methods', () => {
  expectTypeOf(taken.todos[0]).toEqualTypeOf<{
    readonly title: string;
    readonly tags: ReadonlySet<string>;
  }>();
  expectTypeOf(taken.todos).not.toHaveProperty('push');
  expectTypeOf(taken.byId).not.toHaveProperty('set');
  expectTypeOf(taken.at).not.toHaveProperty('setTime');
});

test('sourceOf gives the live type back', () => {
  expectTypeOf(sourceOf(taken.todos[0])).toEqualTypeOf<Todo>();
  expectTypeOf(sourceOf(taken)).toEqualTypeOf<typeof state>();
  expectTypeOf(sourceOf(taken.todos)).toEqualTypeOf<Todo[]>();
  expectTypeOf(sourceOf(taken.byId)).toEqualTypeOf<Map<number, Todo>>();
  expectTypeOf(sourceOf(taken.at)).toEqualTypeOf<Date>();
  expectTypeOf(sourceOf<Todo[]>(taken.todos)).toEqualTypeOf<Todo[]>();
});

test('the format decides the type of patches, and both can be applied', () => {
  onPatch(state, (patches) => {
    expectTypeOf(patches).toEqualTypeOf<JsonPatch[]>();
    applyPatch(state, patches);
  });
  onPatch(state, (patches) => expectTypeOf(patches).toEqualTypeOf<NativePatch[]>(), {
    format: 'native',
  });
});

test('a tracker accepts snapshots of its own root', () => {
  trackChanges(state).accept(taken);
  // @ts-expect-error: this is a snapshot of something else.
  trackChanges(state).accept(taken.todos);
});

test('a branded primitive stays what it is', () => {
  type Id = string & { readonly brand: 'id' };
  const row = snapshot(observe({ id: 'a' as Id }));
  expectTypeOf(row.id).toEqualTypeOf<Id>();
  expectTypeOf(sourceOf(row).id).toEqualTypeOf<Id>();
});
