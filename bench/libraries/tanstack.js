import {
  BasicIndex,
  BTreeIndex,
  createCollection,
  createLiveQueryCollection,
  eq,
  localOnlyCollectionOptions,
} from '@tanstack/db';
import { PAGE } from '../rows/data.js';

const collectionOf = (initialData) =>
  createCollection(localOnlyCollectionOptions({ getKey: (row) => row.id, initialData }));

export function table({ rows }) {
  const source = collectionOf(rows);
  // The basic index is a sorted array: light, but each update moves a share of all the rows.
  const indexType = rows.length > 100_000 ? BTreeIndex : BasicIndex;
  source.createIndex((row) => row.score, { indexType });
  return {
    edit(id, score) {
      source.update(id, (draft) => {
        draft.score = score;
      });
    },
    top(listener) {
      const live = createLiveQueryCollection({
        startSync: true,
        query: (query) =>
          query
            .from({ row: source })
            .where(({ row }) => eq(row.done, false))
            .orderBy(({ row }) => row.score, 'desc')
            .limit(PAGE),
      });
      const subscription = live.subscribeChanges(listener, { includeInitialState: true });
      return {
        read: () => live.toArray,
        dispose() {
          subscription.unsubscribe();
          return live.cleanup();
        },
      };
    },
  };
}

export function join(data, listener) {
  const [rows, users] = [data.rows, data.users].map(collectionOf);
  rows.createIndex((row) => row.userId, { indexType: BasicIndex });
  users.createIndex((user) => user.id, { indexType: BasicIndex });
  const live = createLiveQueryCollection({
    startSync: true,
    query: (query) =>
      query
        .from({ row: rows })
        .innerJoin({ user: users }, ({ row, user }) => eq(row.userId, user.id))
        .select(({ row, user }) => ({ id: row.id, name: user.name })),
  });
  live.subscribeChanges(listener, { includeInitialState: true });
  return {
    rename(id, name) {
      users.update(id, (draft) => {
        draft.name = name;
      });
    },
    read: () => live.toArray,
  };
}
