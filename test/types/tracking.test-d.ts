import { format } from 'date-fns';
import {
  applyPatch,
  clone,
  observe,
  onPatch,
  snapshot,
  sourceOf,
  trackChanges,
  type JsonPatch,
  type JsonValue,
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
  // @ts-expect-error: its setters cannot be called.
  taken.at.setTime(0);
});

test("a snapshot's Date goes wherever a Date does", () => {
  expectTypeOf(new Intl.DateTimeFormat().format(taken.at)).toEqualTypeOf<string>();
  expectTypeOf(format(taken.at, 'yyyy')).toEqualTypeOf<string>();
  expectTypeOf(state.at).toExtend<typeof taken.at>();
});

test('the clone of a snapshot is writable, and any other has the type of its source', () => {
  expectTypeOf(clone(taken)).toEqualTypeOf<typeof state>();
  expectTypeOf(clone(taken.todos)).toEqualTypeOf<Todo[]>();
  expectTypeOf(clone(taken.todos[0])).toEqualTypeOf<Todo>();
  expectTypeOf(clone(snapshot(observe([1])))).toEqualTypeOf<number[]>();
  expectTypeOf(clone(state.todos[0])).toEqualTypeOf<Todo>();
  expectTypeOf(clone(null as Todo | null)).toEqualTypeOf<Todo | null>();
  expectTypeOf(state.todos.map(clone)).toEqualTypeOf<Todo[]>();
  expectTypeOf(clone(JSON.parse('1'))).toBeAny();
  expectTypeOf(clone(1 as unknown)).toBeUnknown();
  expectTypeOf(clone({ n: 1 } as const)).toExtend<{ n: 1 }>();
  expectTypeOf(clone<Todo[]>([])).toEqualTypeOf<Todo[]>();
  const generic = <T extends object>(value: T): T => clone(value);
  expectTypeOf(generic(state)).toEqualTypeOf<typeof state>();
});

test('the clone of recursive data compiles', () => {
  type Tree = { name: string; children: Tree[]; parent?: Tree; extra: JsonValue };
  const tree = {} as Tree;
  expectTypeOf(clone(tree)).toEqualTypeOf<Tree>();
  clone(snapshot(tree)).children.push(tree);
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
