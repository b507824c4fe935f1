import { observe, view, type Snapshot, type Unsubscribe } from 'notifying';
import { bindList } from 'notifying/dom';
import * as react from 'notifying/react';
import { computed, effect, toStore, untracked } from 'notifying/signals';
import * as vue from 'notifying/vue';
import { from, type Observable } from 'rxjs';
import * as solid from 'solid-js';
import type { Readable } from 'svelte/store';
import { expectTypeOf, test } from 'vitest';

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

test('bindList hands render the live item and wants a node', () => {
  bindList(document.body, view(rows).live(), (row, signal) => {
    expectTypeOf(row).toEqualTypeOf<Row>();
    expectTypeOf(signal).toEqualTypeOf<AbortSignal>();
    return new Text(row.name);
  });
  // @ts-expect-error A string is no node.
  bindList(document.body, rows, (row) => row.name);
});
