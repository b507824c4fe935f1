/**
 * The edits that a following tab has not stored yet. Taking them back gives the state that both tabs
 * started from, so the load of the other's text shows just what that tab has changed.
 */
import { deepEqual } from '../../copying/equal';
import { HiddenParent, type Change, type Edit } from '../../core/ports/edits';
import {
  isObserved,
  nodeOf,
  parentsOf,
  pathOf,
  type Node,
  type Route,
} from '../../core/ports/graph';
import { restoreState, saveState } from '../../core/ports/taking-back';
import { attachDataTap, roleHooks, type DataTap } from '../../data/roles';
import { ABSENT, isObject } from '../../util/values';
import type { Splice } from '../replacements';
import { WaitingEdits, type Replay, type WaitingEdit } from '../waiting-edits';
import { rowIdOf } from './row-ids';

export class UnsavedEdits extends WaitingEdits {
  /** Whether the app's further edits are to be left out. */
  isStopped = false;
  readonly dispose: () => void;
  /** Keeps removed values in sight, as a row is often taken out, edited and put back. */
  readonly #removed = new HiddenParent((edit, route) => this.#seeRemoved(edit, route), true);
  readonly #formerPaths = new WeakMap<Node, unknown[]>();
  readonly #tap: DataTap = { reverses: true, see: (edit, route) => this.#see(edit, route) };
  /** Whether the edits that a load makes now are these, made again. */
  #isReplaying = false;

  // What the last load has changed.
  /** The arrays in which an index may mean another item now. */
  readonly #shifted = new Set<Node | undefined>();
  /** Rows without an id that it has rewritten or removed. Each may be another row now. */
  readonly #doubtful = new Set<Node | undefined>();
  /** What each instance with `save` and `restore` held before its calls were taken back. */
  readonly #saved = new Map<Node, unknown>();

  constructor(
    root: Node,
    readonly isLoading: () => boolean,
  ) {
    super(root, true);
    const detach = attachDataTap(root, this.#tap);
    this.dispose = () => {
      detach();
      this.#removed.dispose();
    };
  }

  get count(): number {
    return this.list.items.length;
  }

  /** Forgets the first `count` edits. */
  forget(count = this.count): void {
    this.list.remove(0, count).forEach(this.#release);
  }

  #see(edit: Edit, route: Route): void {
    if (this.isLoading() && !this.#isReplaying) this.#noteTheirs(edit, route);
    else this.see(edit, route);
  }

  #seeRemoved(edit: Edit, route: Route): void {
    if (!route.below || edit.node.derived || (this.isLoading() && !this.#isReplaying)) return;
    if (roleHooks.passesOver?.(edit, undefined, this.#tap)) return;
    const inner = pathOf(route.below);
    if (inner) this.record(edit, [...this.#formerPaths.get(route.below.node)!, ...inner]);
  }

  protected override record(edit: Edit, path: unknown[]): void {
    // Both taps see an edit to a value that was removed from one place, and is held in another.
    if (this.list.items.at(-1)?.edit === edit) return;
    if (this.isStopped && !this.#isReplaying) return;
    this.add(edit, path);
    for (const [node, key] of removedBy(edit.change)) {
      this.#formerPaths.set(node, [...path, key]);
      this.#removed.add(node);
    }
  }

  readonly #release = ({ edit }: WaitingEdit): void => {
    for (const [node] of removedBy(edit.change)) this.#removed.remove(node);
  };

  #noteTheirs({ node, change, detail }: Edit, route: Route): void {
    if (detail?.quiet || node.derived || isReloadOfValue(change)) return;
    const doubt = (row: Node): unknown => rowIdOf(row.target) ?? this.#doubtful.add(row);
    if (change.type === 'splice') {
      this.#shifted.add(node);
      for (const [row] of removedBy(change)) doubt(row);
    }
    for (let step = route; step.below; step = step.below)
      if (step.node.kind === 'array') doubt(step.below.node);
  }

  override takeBack(): Replay {
    this.#saved.clear();
    for (const { edit } of this.list.items)
      if (edit.node.saver && !this.#saved.has(edit.node))
        this.#saved.set(edit.node, saveState(edit.node));
    this.list.items.forEach(this.#release);
    return this.recording(super.takeBack());
  }

  /** Returns a replay whose edits are recorded, as they are still unsaved afterwards. */
  recording(replay: Replay): Replay {
    this.#shifted.clear();
    this.#doubtful.clear();
    return (kept) => {
      this.#isReplaying = true;
      try {
        return replay(kept);
      } finally {
        this.#isReplaying = false;
      }
    };
  }

  /** A value needs no copy, as any change that the load makes to it is the other tab's edit. */
  protected override keepValues(): void {}

  /** The edit is made to the same object again, wherever that is now. */
  protected override replay(waiting: WaitingEdit): boolean {
    const { node, change } = waiting.edit;
    // A load gives a Set or Map new objects for keys that are held nowhere else.
    const isKeyGone =
      change.type === 'delete' && isObject(change.key) && node.read(change.key) === ABSENT;
    const isMade =
      this.#isStillThere(node) &&
      !isKeyGone &&
      (change.type === 'call'
        ? this.#restore(node)
        : this.write(waiting, node, !this.#shifted.has(node)));
    if (!isMade && change.type === 'splice') this.#shifted.add(node);
    if (
      waiting.replaced &&
      change.type === 'update' &&
      (!isMade || this.#shifted.has(nodeOf(change.oldValue)))
    )
      this.#shifted.add(nodeOf(change.value));
    return isMade;
  }

  /** Without `restore`, the fields that the call has written have edits of their own. */
  #restore(node: Node): true {
    if (this.#saved.has(node)) restoreState(node, this.#saved.get(node));
    return true;
  }

  /** Whether the node is in the state or in a removed value, and in no row that may be another. */
  #isStillThere(node: Node): boolean {
    const found = new Set([node]);
    for (const each of found) {
      if (this.#doubtful.has(each)) continue;
      if (each === this.root || this.#removed.has(each)) return true;
      for (const parent of parentsOf(each))
        if (!parent.derived || parent === this.root) found.add(parent);
    }
    return false;
  }

  /** In a list that has changed, rows are found by identity. Other items cannot be told apart. */
  protected override fit(
    items: readonly unknown[],
    splice: Splice,
    isAppend: boolean,
    isSame: boolean,
  ): Splice | undefined {
    const involved = [...splice.removed, ...splice.added];
    if (involved.some((item) => this.#doubtful.has(nodeOf(item)))) return undefined;
    if (isSame) return splice;
    if (isAppend)
      return { index: items.length, removed: [], added: withoutTwins(splice.added, items) };
    if (!involved.every(isObserved)) return undefined;
    const present = new Set(items);
    const removed = splice.removed.filter((row) => present.has(row));
    // A row that is only being moved stays away if the other tab has removed it.
    const gone = new Set(splice.removed.filter((row) => !present.has(row)));
    const index =
      removed.length > 0 ? items.indexOf(removed[0]) : Math.min(splice.index, items.length);
    if (!removed.every((row, at) => items[index + at] === row)) return undefined;
    return { index, removed, added: splice.added.filter((row) => !gone.has(row)) };
  }
}

/** The observed values that a change takes out, each with its key. */
function removedBy(change: Change): [Node, unknown][] {
  const removed: [Node, unknown][] = [];
  function add(value: unknown, key: unknown): void {
    const node = nodeOf(value);
    if (node) removed.push([node, key]);
  }
  if (change.type === 'splice') change.removed.forEach((item, at) => add(item, change.index + at));
  else if ('oldValue' in change) add(change.oldValue, change.key);
  return removed;
}

/** A load always replaces what it cannot compare, such as a codec's value, so that tells nothing. */
function isReloadOfValue(change: Change): boolean {
  return (
    change.type === 'update' &&
    [change.oldValue, change.value].every((value) => isObject(value) && !isObserved(value))
  );
}

/** Leaves out each row that the list has already, as it has if both tabs fetched the same rows. */
function withoutTwins(added: readonly unknown[], items: readonly unknown[]): readonly unknown[] {
  const byId = new Map(items.map((item) => [rowIdOf(item), item]));
  byId.delete(undefined);
  const isTwin = (row: unknown): boolean =>
    byId.has(rowIdOf(row)) && deepEqual(byId.get(rowIdOf(row)), row);
  return added.some(isTwin) ? added.filter((row) => !isTwin(row)) : added;
}
