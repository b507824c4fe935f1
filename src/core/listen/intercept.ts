import type { Change } from '../change';
import { newValueOf, type Edit } from '../commit/edit';
import type { Route } from '../graph/routes';
import { attachGuard } from '../rollback/guards';
import { followPath, spellKey, valuesAlong, valueUnder, type PathStop } from './path-option';
import { asRecords, checkListening, type ListenOptions } from './subscribe';
import { subscription, type Unsubscribe } from './subscription';

/** Shows `guard` each change before it is stored. It refuses the change by throwing. */
export function intercept(
  target: object,
  guard: (change: Change) => void,
  options?: ListenOptions,
): Unsubscribe {
  const node = checkListening('intercept', target, guard, options);
  const { deep = true, path, signal } = options ?? {};
  return subscription(
    () =>
      path?.length
        ? followPath(node, path, guard, (stop) => guardAt(stop, deep))
        : attachGuard(node, { deep, guard: asRecords(guard) }),
    signal,
  );
}

function guardAt(
  { node, keysLeft: rest, hear, follow, endValue }: PathStop,
  deep: boolean,
): () => void {
  if (rest.length === 0) return attachGuard(node, { deep, guard: hear });
  function guard(edit: Edit, route: Route): void {
    const next = valuesAlong(valueAfter(edit.change, rest[0]), rest.slice(1)).at(-1);
    if (!Object.is(next, endValue())) hear(edit, route);
  }
  return attachGuard(node, { deep: false, guard, see: follow, seeRollback: follow });
}

/** What the change's target will hold at `key` once the change is stored. */
function valueAfter(change: Change, segment: unknown): unknown {
  const { target } = change;
  const key = spellKey(target, segment);
  if (change.type === 'splice') {
    const { index, added, removed } = change;
    const growth = added.length - removed.length;
    if (key === 'length') return (target as unknown[]).length + growth;
    if (typeof key === 'number' && key >= index) {
      const inside = key < index + added.length;
      return inside ? valueUnder(added, key - index) : valueUnder(target, key - growth);
    }
  } else if (change.type !== 'call' && [key].includes(change.key)) {
    return newValueOf(change);
  }
  return valueUnder(target, key);
}
