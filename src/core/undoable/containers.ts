/** Containers for a layer's own state. A rollback takes their changes back along with the edits. */
import { spliceItems } from '../../util/splice';
import { journal, onRollback, popOnRollback } from '../commit/journal';

/** After a rollback, its keys may be in another order. */
export class UndoableMap<K, V> extends Map<K, V> {
  override set(key: K, value: V): this {
    if (journal.log) this.#keepEntry(key);
    return super.set(key, value);
  }

  override delete(key: K): boolean {
    if (journal.log) this.#keepEntry(key);
    return super.delete(key);
  }

  #keepEntry(key: K): void {
    const [had, value] = [this.has(key), this.get(key)];
    onRollback(() => (had ? this.set(key, value!) : this.delete(key)));
  }
}

export class UndoableList<T> {
  /** Only to be read. */
  items: readonly T[] = [];

  push(item: T): void {
    (this.items as T[]).push(item);
    if (journal.log) popOnRollback(this.items as T[]);
  }

  /** Removes `count` items at `index`, and returns them. */
  remove(index: number, count: number): T[] {
    const items = this.items as T[];
    const removed = items.splice(index, count);
    onRollback(() => spliceItems(items, index, 0, removed));
    return removed;
  }

  /** Empties the list, and returns what it held. */
  takeAll(): readonly T[] {
    const { items } = this;
    undoable(this).items = [];
    return items;
  }
}

/** Returns the record, and keeps its fields for a rollback. Write as `undoable(state).count++`. */
export function undoable<T extends object>(record: T): T {
  if (journal.log) restoreOnRollback(record, { ...record });
  return record;
}

function restoreOnRollback(record: object, fields: object): void {
  onRollback(() => Object.assign(record, fields));
}
