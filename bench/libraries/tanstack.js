import {
  BasicIndex,
  BTreeIndex,
  createCollection,
  createLiveQueryCollection,
  eq,
  localOnlyCollectionOptions,
} from '@tanstack/db';
import { PAGE } from '../rows/data.js';

export function table({ rows }) {
  const source = createCollection(
    localOnlyCollectionOptions({ getKey: (row) => row.id, initialData: rows }),
  );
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
