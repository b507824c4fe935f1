/**
 * Edits that wait for data from elsewhere: a first load, a first sync, or another tab's text. When
 * that comes they are taken back, and then made again on top of it.
 */
import { cloneInto } from '../copying/clone';
import { deepEqual } from '../copying/equal';
import { newValueOf, type Change, type Edit, type KeyedChange } from '../core/ports/edits';
import { nodeCount, nodeOf, pathOf, type Node, type Route } from '../core/ports/graph';
import { reverseEdits, UndoableList, UndoableMap } from '../core/ports/taking-back';
import { rawItems, spliceAt } from '../data/items';
import { isEntryEdit, storeEntry, writeBareField } from '../data/write';
import type { NativePatch } from '../tracking/patches/patch';
import { formatPath } from '../util/pointer';
import { ABSENT, attempt, type Key } from '../util/values';
import type { KeptDefaults } from './fill';
import {
  carryOver,
  contentsReplacedBy,
  spliceIn,
  type FitSplice,
  type Splice,
} from './replacements';

export interface WaitingEdit {
  readonly edit: Edit;
  readonly path: unknown[];
  readonly splice: Splice | undefined;
  /** For an assignment that counts as a change to the container it replaces, what that held. */
  readonly replaced: Map<unknown, unknown> | undefined;
}

/** Makes the edits again, and returns an error for any that it had to drop. */
export type Replay = (kept: KeptDefaults) => Error | undefined;

/**
 * These edits were made to the defaults, in which an index means nothing. So only appends and writes
 * by key are made again. `UnsavedEdits` knows what they were made to, and keeps more.
 */
export class WaitingEdits {
  protected readonly list = new UndoableList<WaitingEdit>();
  /** Edits inside these values are not recorded, as they come along with the value. */
  readonly #addedValues = new UndoableMap<Node | undefined, true>();
  /** A copy of each value that an edit has stored, as the new data may change the value itself. */
  #copies = new Map<unknown, object>();
  /** Any node with a higher serial number is no part of the defaults. */
  readonly #lastDefault = nodeCount.value;

  constructor(
    readonly root: Node,
    /** Whether an assignment such as `rows = [...rows, row]` keeps what others have added. */
    readonly mergesReplacements: boolean,
  ) {}

  readonly see = (edit: Edit, route: Route): void => {
    if (edit.node.derived && !this.root.derived) return;
    const path = pathOf(route);
    if (path) this.record(edit, path, route);
  };

  protected record(edit: Edit, path: unknown[], route: Route): void {
    let byIndex = false;
    for (let step = route; step.below; step = step.below) {
      if (this.#addedValues.has(step.below.node)) return;
      byIndex ||= step.node.kind === 'array';
    }
    if ((this.add(edit, path).splice?.isAppend || 'key' in edit.change) && !byIndex)
      for (const value of valuesOf(edit.change)) this.#addedValues.set(nodeOf(value), true);
  }

  protected add(edit: Edit, path: unknown[]): WaitingEdit {
    const { change, node } = edit;
    const splice = change.type === 'splice' ? spliceIn(rawItems(node.target), change) : undefined;
    const replaced = this.mergesReplacements ? contentsReplacedBy(change) : undefined;
    const waiting = { edit, path, splice, replaced };
    this.list.push(waiting);
    return waiting;
  }

  /** Call it in the transaction that brings the data in, and the result once that is in. */
  takeBack(): Replay {
    const all = this.list.takeAll();
    this.reverse(all);
    return (kept) => {
      // A guard may refuse an edit now that it meets other data.
      const patches = all.flatMap((each) =>
        isSilent(each.edit) || attempt(() => this.replay(each, kept)) ? [] : this.#patchesOf(each),
      );
      if (patches.length === 0) return undefined;
      const message = `Edits were dropped, the first at ${formatPath(patches[0].path)}, as the data has changed elsewhere. They are in this error's patches.`;
      return Object.assign(new Error(message), { patches });
    };
  }

  protected reverse(all: readonly WaitingEdit[]): void {
    reverseEdits(
      all.map(({ edit }) => edit),
      'load',
      true,
    );
    this.#copies = new Map();
    for (const { edit } of all) cloneInto(this.#copies, valuesOf(edit.change));
  }

  /** The value itself, unless it has a part of the defaults that the new data has changed. */
  readonly #intact = (value: unknown): unknown =>
    !this.#copies.has(value) || deepEqual(value, this.#copies.get(value))
      ? value
      : this.#copies.get(value);

  /** Returns whether the edit was made. */
  protected replay(waiting: WaitingEdit, kept: KeptDefaults): boolean {
    let node: Node | undefined = this.root;
    let isDefault = false;
    for (const key of waiting.path) {
      if (!node || (node.kind === 'array' && !isDefault)) return false;
      isDefault ||= !!kept.get(node)?.has(key);
      node = nodeOf(node.read(key));
    }
    if (waiting.edit.change.type === 'call') return isDefault;
    return node?.kind === waiting.edit.node.kind && this.write(waiting, node, isDefault);
  }

  /** `isUnchanged` says that `node` holds what it did when the edit was made. */
  protected write(
    { edit, splice, replaced }: WaitingEdit,
    node: Node,
    isUnchanged: boolean,
  ): boolean {
    if (splice) {
      const now = this.fit(rawItems(node.target), splice, isUnchanged);
      if (now)
        spliceAt(
          node,
          edit.change.method,
          now.index,
          now.removed.length,
          now.added.map(this.#intact),
        );
      return !!now;
    }
    const change = edit.change as KeyedChange;
    let value = newValueOf(change);
    const current = nodeOf(node.read(change.key));
    if (replaced && current?.kind === nodeOf(value)!.kind) {
      const fit: FitSplice = (items, part, hasSameItems) =>
        this.fit(items, part, isUnchanged && hasSameItems);
      if (!carryOver(current, nodeOf(value)!, replaced, fit)) return false;
    } else if (node.kind !== 'set') value = this.#intact(value);
    if (isEntryEdit(edit)) storeEntry(node, change.method, change.key, value);
    // What a setter wrote besides has edits of its own.
    else writeBareField(node.target, change.key as Key, value);
    return true;
  }

  /** See `FitSplice`. Besides appends, it finds the rows that earlier edits have added. */
  protected fit(
    items: readonly unknown[],
    splice: Splice,
    isUnchanged: boolean,
  ): Splice | undefined {
    if (isUnchanged) return splice;
    const { isAppend, removed } = splice;
    const index = isAppend ? items.length : items.indexOf(removed[0]);
    const isMine = (row: unknown, at: number): boolean =>
      items[index + at] === row && (nodeOf(row)?.serial ?? 0) > this.#lastDefault;
    return (isAppend || removed.length > 0) && removed.every(isMine)
      ? { ...splice, index }
      : undefined;
  }

  #patchesOf({ edit: { change }, path }: WaitingEdit): NativePatch[] {
    const patch = (op: string, key: unknown, value: unknown): NativePatch =>
      ({
        op,
        path: key === ABSENT ? path : [...path, key],
        ...(value !== ABSENT && { value: cloneInto(new Map(), this.#intact(value)) }),
      }) as NativePatch;
    if (change.type === 'call') return [patch('replace', ABSENT, change.target)];
    if (change.type !== 'splice') {
      const op = { add: 'add', update: 'replace', delete: 'remove' }[change.type];
      return [patch(op, change.key, newValueOf(change))];
    }
    const { index, removed, added } = change;
    return [
      ...Array.from(removed, () => patch('remove', index, ABSENT)),
      ...Array.from(added, (item, at) => ({
        ...patch('add', index + at, item),
        ...(!(at in added) && { hole: true as const }),
      })),
    ];
  }
}

/** Whether the edit changes no data: only a property's attributes, or nothing. */
function isSilent({ store, detail }: Edit): boolean {
  return !!detail?.quiet && !!(store ?? detail.undo);
}

function valuesOf(change: Change): unknown[] {
  if (change.type === 'splice') return [...change.added];
  return 'value' in change ? [change.value] : [];
}
