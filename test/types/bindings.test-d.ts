import { observe, view, type Snapshot, type Unsubscribe } from 'notifying';
import { bindList } from 'notifying/dom';
import * as react from 'notifying/react';
import { computed, effect, toStore, untracked } from 'notifying/signals';
import * as vue from 'notifying/vue';
import { Component, forwardRef, type ComponentProps, type ComponentRef, type FC } from 'react';
import { from, type Observable } from 'rxjs';
import * as solid from 'solid-js';
import type { Readable } from 'svelte/store';
import { expectTypeOf, test } from 'vitest';
import { shallowRef } from 'vue';

interface Row {
  name: string;
  tags: Set<string>;
}
const rows = observe<Row[]>([]);

test('signals keep the type of their function', () => {
  const first = computed(() => rows[0]);
  expectTypeOf(first.value).toEqualTypeOf<Row>();
  // @ts-expect-error It is read-only.
  first.value = rows[1];
  expectTypeOf(untracked(() => 1)).toEqualTypeOf<number>();
  expectTypeOf(effect(() => () => {})).toEqualTypeOf<Unsubscribe>();
});

test('a store holds snapshots, and fits Svelte, Solid and RxJS', () => {
  const length = toStore(() => rows.length);
  expectTypeOf(toStore(rows).get()).toEqualTypeOf<Snapshot<Row[]>>();
  expectTypeOf(length).toExtend<Readable<number>>();
  expectTypeOf(solid.from(length)()).toEqualTypeOf<number | undefined>();
  expectTypeOf(from(length)).toEqualTypeOf<Observable<number>>();
  // @ts-expect-error A primitive cannot be observed.
  toStore(1);
});

test('React hooks give snapshots', () => {
  expectTypeOf(react.useSnapshot(rows)[0].tags).toEqualTypeOf<ReadonlySet<string>>();
  expectTypeOf(react.useComputed(() => rows.at(0), [])).toEqualTypeOf<Snapshot<Row> | undefined>();
  expectTypeOf(react.useComputed(() => rows.length > 0)).toEqualTypeOf<boolean>();
  react.useSnapshot(rows, { server: [{ name: 'a', tags: new Set() }] });
  // @ts-expect-error The server's snapshot has the source's shape.
  react.useSnapshot(rows, { server: [1] });
});

test('useSnapshot gives null and undefined back', () => {
  expectTypeOf(react.useSnapshot(rows.at(0))).toEqualTypeOf<Snapshot<Row> | undefined>();
  expectTypeOf(react.useSnapshot(null)).toEqualTypeOf<null>();
  expectTypeOf<Parameters<typeof react.useSnapshot>[0]>().toEqualTypeOf<object>();
  // @ts-expect-error Only an object counts as the server's snapshot.
  react.useSnapshot(rows.at(0), { server: null });
  // @ts-expect-error A primitive has no snapshot.
  react.useSnapshot(1);
});

test("the server's value has the type of the result", () => {
  expectTypeOf(react.useComputed(() => rows.length, [], { server: 0 })).toEqualTypeOf<number>();
  react.useView(() => view(rows).count(), [], { server: { value: 0 } });
  // @ts-expect-error It is no number.
  react.useComputed(() => rows.length, [], { server: 'none' });
  // @ts-expect-error A count is an object with a value.
  react.useView(() => view(rows).count(), [], { server: 0 });
});

test('observer keeps props, generics and refs', () => {
  const List = react.observer(<T>({ items, show }: { items: T[]; show: (item: T) => string }) =>
    items.map(show),
  );
  List({ items: rows, show: (row) => (expectTypeOf(row).toEqualTypeOf<Row>(), row.name) });
  // @ts-expect-error A prop is missing.
  List({ items: rows });

  const Pick = react.observer(<T>(_: { value: T; options: NoInfer<T>[] }) => null);
  // @ts-expect-error The options are not of the value's type.
  Pick({ value: 1, options: ['a'] });

  const _Field = react.observer(forwardRef<HTMLInputElement, { row: Row }>(() => null));
  expectTypeOf<ComponentRef<typeof _Field>>().toEqualTypeOf<HTMLInputElement>();
  const Typed: FC<{ row: Row }> = ({ row }) => row.name;
  const Observed = react.observer(Object.assign(Typed, { Part: Typed }));
  expectTypeOf<ComponentProps<typeof Observed>>().toEqualTypeOf<{ row: Row }>();
  expectTypeOf(Observed.Part).toEqualTypeOf<FC<{ row: Row }>>();
  react.observer<{ row: Row }>(({ row }) => row.name);
  const Inferred: FC<{ row: Row }> = react.observer(({ row }) => row.name);
  expectTypeOf(Inferred).toBeFunction();
  // @ts-expect-error A class is no function component.
  react.observer(class extends Component {});
});

test('useView gives the snapshot of a result, without its controls', () => {
  const all = view(rows);
  expectTypeOf(react.useView(() => all.live(), [])).toEqualTypeOf<readonly Snapshot<Row>[]>();
  expectTypeOf(react.useView(() => all.count(), [])).toEqualTypeOf<{ readonly value: number }>();
  const groups = react.useView(() => all.groupBy((row) => row.name), []);
  expectTypeOf(groups).toEqualTypeOf<ReadonlyMap<string, readonly Snapshot<Row>[]>>();
  // @ts-expect-error The chain is unfinished.
  react.useView(() => all, []);
});

test('Vue refs are read-only snapshots', () => {
  const list = vue.useSnapshot(rows);
  expectTypeOf(list.value).toEqualTypeOf<Snapshot<Row[]>>();
  // @ts-expect-error It is read-only.
  list.value = [];
  expectTypeOf(vue.useComputed(() => rows.length).value).toEqualTypeOf<number>();
});

test('Vue takes a getter or a ref as a source, and a setter for v-model', () => {
  const selected = shallowRef<Row | null>(null);
  expectTypeOf(vue.useSnapshot(selected).value).toEqualTypeOf<Snapshot<Row> | null>();
  expectTypeOf(vue.useSnapshot(() => rows[0]).value).toEqualTypeOf<Snapshot<Row>>();
  const name = vue.useComputed({ get: () => rows[0].name, set: (text) => (rows[0].name = text) });
  name.value = 'Ada';
  // @ts-expect-error It holds a string.
  name.value = 1;
  // State that has a `value` is no ref.
  expectTypeOf(vue.useSnapshot(view(rows).count()).value.value).toEqualTypeOf<number>();
});

test('bindList hands render the live item and wants a node', () => {
  bindList(document.body, view(rows).live(), (row, signal) => {
    expectTypeOf(row).toEqualTypeOf<Row>();
    expectTypeOf(signal).toEqualTypeOf<AbortSignal>();
    return new Text(row.name);
  });
  // @ts-expect-error A string is no node.
  bindList(document.body, rows, (row) => row.name);
});
