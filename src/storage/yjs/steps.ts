/** Writes to the document. */
import type * as Y from 'yjs';
import { spliceItems } from '../../collections/splice';
import { ABSENT } from '../../core/values';
import { forgetPositions, positionsIn } from './lists';
import { isGone, storedOf, Twin, type YType } from './twin';

export interface Put {
  readonly twin: Twin;
  readonly name: string;
  /** `ABSENT` deletes. */
  readonly slot: unknown;
}

interface Replace {
  readonly twin: Twin;
  readonly index: number;
  readonly count: number;
  readonly added: readonly unknown[];
  removed?: readonly unknown[];
}

export type Step = Put | Replace;

export function slotsOf(step: Step): readonly unknown[] {
  return 'name' in step ? [step.slot] : step.added;
}

/** Call inside a Yjs transaction. `isAhead` tells a twin whose type has changes that it lacks. */
export function perform(steps: readonly Step[], isAhead: (twin: Twin) => boolean): void {
  let crossed: Map<Twin, unknown[]> | undefined;
  for (const { twin } of steps) {
    if (!twin.items || crossed?.has(twin) || !isAhead(twin)) continue;
    (crossed ??= new Map()).set(twin, itemsBefore(twin, steps));
  }
  for (const step of steps) {
    const type = step.twin.stored as YType;
    const [map, list] = [type as Y.Map<unknown>, type as Y.Array<unknown>];
    // A peer deleted it, or something above it, while the step waited.
    if (isGone(type)) continue;
    if ('name' in step) {
      if (step.slot === ABSENT) map.delete(step.name);
      else map.set(step.name, storedOf(step.slot));
    } else if (crossed?.has(step.twin)) {
      merge(list, crossed.get(step.twin)!, step);
    } else {
      if (step.count > 0) list.delete(step.index, step.count);
      if (step.added.length > 0) list.insert(step.index, step.added.map(storedOf));
    }
    for (const slot of slotsOf(step)) if (slot instanceof Twin) fill(slot);
  }
}

/** Level by level: given a filled type, Yjs recurses and spreads, and either may overflow the stack. */
function fill(top: Twin): void {
  const pending = [top];
  for (const twin of pending) {
    const unsent = twin.unsent!;
    twin.unsent = undefined;
    if (Array.isArray(unsent)) (twin.stored as Y.Array<unknown>).insert(0, unsent.map(storedOf));
    else unsent.forEach((slot, name) => (twin.stored as Y.Map<unknown>).set(name, storedOf(slot)));
    for (const slot of unsent.values()) if (slot instanceof Twin) pending.push(slot);
  }
}

function itemsBefore(twin: Twin, steps: readonly Step[]): unknown[] {
  const items = [...twin.items!];
  for (const step of [...steps].reverse()) {
    if (step.twin === twin && 'index' in step)
      spliceItems(items, step.index, step.added.length, step.removed!);
  }
  return items.map(storedOf);
}

/** Makes a splice that was meant for `base` in a list that has moved on, going by the items. */
function merge(list: Y.Array<unknown>, base: unknown[], { index, count, added }: Replace): void {
  forgetPositions(list);
  const positions = positionsIn(list.toArray(), base);
  const doomed = positions.slice(index, index + count).filter((at) => at >= 0);
  const after =
    positions
      .slice(0, index)
      .filter((at) => at >= 0)
      .at(-1) ?? -1;
  for (const at of doomed.sort((a, b) => b - a)) list.delete(at, 1);
  const stored = added.map(storedOf);
  list.insert(after + 1 - doomed.filter((at) => at < after).length, stored);
  spliceItems(base, index, count, stored);
}
