/**
 * The edits that a following tab has not stored yet. Taking them back gives the state that both tabs
 * started from, so the load of the other's text shows just what that tab has changed.
 */
import {
  HiddenParent,
  newValueOf,
  type Change,
  type Edit,
  type KeyedChange,
} from '../../core/ports/edits';
import { nodeOf, parentsOf, pathOf, type Node, type Route } from '../../core/ports/graph';
import { restoreState, reverseEdits, saveState } from '../../core/ports/taking-back';
import { attachDataTap, roleHooks, type DataTap } from '../../data/roles';
import { RENEW, renew } from '../../data/write';
import { ABSENT, isObject } from '../../util/values';
import type { Splice } from '../replacements';
import { WaitingEdits, type Replay, type WaitingEdit } from '../waiting-edits';
import { TheirChanges } from './their-changes';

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

  /** Whether the edit that is being made again was one of `reconcile`. */
  #isFetched = false;
  #theirs = new TheirChanges();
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
    if (this.isLoading() && !this.#isReplaying) this.#theirs.note(edit, route);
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
    const { removed } = (this.#theirs = new TheirChanges());
    return (kept) => {
      // Those that are back in the state were only moved.
      for (const row of removed) if (this.#isStillThere(row!)) removed.delete(row);
      this.#isReplaying = true;
      try {
        return replay(kept);
      } finally {
        this.#isReplaying = false;
      }
    };
  }

  /**
   * Writes by key go out and come back unseen by a history, which would take them for the other
   * tab's. No value needs a copy, as any change that the load makes to it is that tab's edit.
   */
  protected override reverse(all: readonly WaitingEdit[]): void {
    for (const each of [...all].reverse())
      reverseEdits([each.edit], isSimple(each) ? RENEW : 'load', true);
  }

  protected override write(waiting: WaitingEdit, node: Node, isUnchanged: boolean): boolean {
    this.#isFetched = waiting.edit.change.method === 'reconcile';
    if (!isSimple(waiting)) return super.write(waiting, node, isUnchanged);
    const change = waiting.edit.change as KeyedChange;
    renew(node, change.key, newValueOf(change), waiting.edit.store);
    return true;
  }

  /** The edit is made to the same object again, wherever that is now. */
  protected override replay(waiting: WaitingEdit): boolean {
    const { node, change } = waiting.edit;
    const current = 'key' in change ? nodeOf(node.read(change.key)) : undefined;
    // A load gives a Set or Map new objects for keys that are held nowhere else.
    const isKeyGone =
      change.type === 'delete' && isObject(change.key) && node.read(change.key) === ABSENT;
    const isMade =
      this.#isStillThere(node) &&
      !isKeyGone &&
      (change.type === 'call'
        ? this.#restore(node)
        : this.write(waiting, node, !this.#theirs.shifted.has(node)));
    const { shifted } = this.#theirs;
    if (!isMade && change.type === 'splice') shifted.add(node);
    // A new list that has taken over their items is as changed as the one that it replaces.
    if (
      waiting.replaced &&
      'value' in change &&
      (!isMade || shifted.has(current) || (current && change.type === 'add'))
    )
      shifted.add(nodeOf(change.value));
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
      if (this.#theirs.doubtful.has(each)) continue;
      if (each === this.root || this.#removed.has(each)) return true;
      for (const parent of parentsOf(each))
        if (!parent.derived || parent === this.root) found.add(parent);
    }
    return false;
  }

  protected override fit(
    items: readonly unknown[],
    splice: Splice,
    isUnchanged: boolean,
  ): Splice | undefined {
    return this.#theirs.fit(items, splice, isUnchanged, this.#isFetched);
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

/** Whether the edit writes one key, and can be taken back and made again with no other effect. */
function isSimple({ edit, splice, replaced }: WaitingEdit): boolean {
  return !!edit.store && !splice && !replaced;
}
