/**
 * Strays are targets that may have been removed from the state, while references still point at
 * them. An entity that comes in with the same id may be their successor. None is kept alive here.
 */
import { addToList } from '../util/lists-by-key';
import { weakly, type Weak } from '../util/weak';

const byId = new Map<unknown, Weak<object>[]>();
const strays = new WeakSet<object>();

/** How many more can be added before those that have been collected are dropped. */
let room = 1000;

export function addStray(id: unknown, value: object): void {
  if (id === undefined || strays.has(value)) return;
  strays.add(value);
  addToList(byId, id, weakly(value));
  if (--room > 0) return;
  room = 1000;
  for (const each of byId.keys()) room += 2 * straysWithId(each).length;
}

/** Returns whether it was one. */
export function dropStray(value: object): boolean {
  return strays.delete(value);
}

/** They may be of any store and any class. */
export function straysWithId(id: unknown): object[] {
  const left = byId.get(id)?.filter((weak) => strays.has(weak.deref()!));
  if (left?.length) byId.set(id, left);
  else byId.delete(id);
  return left?.map((weak) => weak.deref()!) ?? [];
}
