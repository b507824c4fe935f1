import { cloneInto } from '../../copying/clone';
import { nodeOfEitherForm } from '../../core/ports/graph';
import { entriesOf, kindOf } from '../../data/kinds';
import { isObject } from '../../util/values';

/**
 * Makes an observed copy of loaded data. Set members are observed too, or changes to one that was
 * observed when it was saved would go unnoticed from now on. Values that a codec or `migrate` has
 * already observed are `kept` as they are, as a copy would lack their #private fields.
 */
export function observeLoaded(stored: unknown): { data: unknown; kept: object[] } {
  const kept = new Map<unknown, object>();
  const roots = [stored];
  const seen = new Set([stored]);
  function visit(value: unknown): void {
    if (!isObject(value) || value === stored) return;
    const target = nodeOfEitherForm(value)?.target;
    if (target) kept.set(target, target);
    else seen.add(value);
  }
  for (const value of seen as Set<object>) {
    const kind = kindOf(value);
    for (const [key, child] of kind ? entriesOf(value, kind) : []) {
      visit(key);
      visit(child);
      if (kind === 'set') roots.push(child);
    }
  }
  return { data: (cloneInto(new Map(kept), roots) as unknown[])[0], kept: [...kept.values()] };
}
