/** Keeps my edits in a form that can be reversed after those of others. */
import { newValueOf, oldValueOf, type Change, type Edit } from '../../core/ports/edits';
import {
  countParents,
  isShared,
  nodeCount,
  nodeOf,
  parentsOf,
  timesHeld,
  type Node,
} from '../../core/ports/graph';
import { undoable, UndoableMap } from '../../core/ports/taking-back';
import {
  areAlike,
  compareEntries,
  entriesOfBoth,
  keptItems,
  shareChildren,
} from '../../data/differences';
import { itemsOf, rawItems } from '../../data/items';
import { DATA, kindOf } from '../../data/kinds';
import { writableCopy } from '../../data/writable-copy';
import { adopt } from '../../owners/adopt';
import { positionsIn } from '../../util/diff';
import { ABSENT, isObject } from '../../util/values';
import { ListMarks, noteMoves, type MarkedSplice, type Moves } from './list-marks';
import { ANY_KEY, reversedBy, standIn, type KeptEdit } from './steps';

/** One array, Map or object, through all the replacements that go on from it. */
interface Container {
  node: Node;
  marks?: ListMarks;
  /** A token for each key that I wrote. It is dropped when another writes that key. */
  readonly claims: UndoableMap<unknown, object>;
}

export class Rebaser {
  /** What the step that is being reversed did with its items. */
  readonly moves: Moves = new Map();
  readonly #containers = new WeakMap<Node, Container>();
  /** The edit that is being noted, whose it is, and what is kept of it so far. */
  #edit!: Edit;
  #isMine = false;
  #parts: KeptEdit[] = [];

  /** How many nodes there were at the last edit. One that is newer belongs to no other state. */
  #oldNodes = nodeCount.value;

  constructor(readonly root: Node) {}

  /** Notes an edit that has just been made, and returns what a step is to keep of it. */
  noteEdit(edit: Edit, isMine: boolean): KeptEdit[] {
    const { node, change, store } = (this.#edit = edit);
    const container = this.#containerOf(node);
    this.#parts = [];
    this.#isMine = isMine;
    if (change.type === 'splice') {
      this.#noteItems(container, change.index, change.removed, change.added, keptItems);
    } else if (change.type !== 'call') {
      this.#noteKey(container, change.key, oldValueOf(change), store && newValueOf(change), edit);
    } else if (isMine) {
      this.#noteKey(container, ANY_KEY, ABSENT, ABSENT, edit);
    } else {
      for (const key of container.claims.keys()) container.claims.delete(key);
    }
    this.#oldNodes = nodeCount.value;
    return this.#parts;
  }

  /** The value itself, or the one that has replaced it and goes on from it. */
  readonly #latest = (value: unknown): unknown =>
    this.#containers.get(nodeOf(value)!)?.node.target ?? value;

  #containerOf(node: Node): Container {
    const known = this.#containers.get(node);
    return known?.node === node ? known : this.#moveTo(node, { node, claims: new UndoableMap() });
  }

  #moveTo(node: Node, container: Container): Container {
    this.#containers.set((undoable(container).node = node), container);
    return container;
  }

  /**
   * If `value` is new and goes on from `oldValue`, which has left the tree, notes their difference
   * and returns true. Without `isRelated` they need the same id, or a child in common.
   */
  #follow(oldValue: unknown, value: unknown, isRelated = false): boolean {
    const old = nodeOf(oldValue)!;
    const next = nodeOf(value)!;
    if (!areAlike(old, next) || old.derived || isShared(next) || next.serial <= this.#oldNodes)
      return false;
    const id = old.read('id');
    // A container that an undo may bring back counts too, but not one that has been replaced.
    const holdsOn = (parent: Node): boolean =>
      timesHeld(parent, old) > 1 ||
      (this.#latest(parent.target) === parent.target &&
        (parent === this.root || countParents(parent) > 0));
    if (id !== next.read('id') || parentsOf(old).some(holdsOn)) return false;
    if (!(isRelated || id !== ABSENT || shareChildren(oldValue, value))) return false;
    const sides = old.kind !== 'array' && entriesOfBoth(old, next);
    // No write to a key would take a new order back.
    if (sides && !compareEntries(sides, () => {})) return false;
    const container = this.#moveTo(next, this.#containerOf(old));
    if (sides)
      compareEntries(
        sides,
        (key, before, after) =>
          Object.is(before, after) || this.#noteKey(container, key, before, after),
      );
    else this.#noteItems(container, 0, rawItems(old.target), rawItems(next.target), positionsIn);
    return true;
  }

  #noteItems(
    container: Container,
    start: number,
    removed: readonly unknown[],
    added: readonly unknown[],
    match: typeof positionsIn,
  ): void {
    const [before, after] = [itemsOf(removed), itemsOf(added)];
    const marks = (container.marks ??= new ListMarks());
    const isAssigned = this.#edit.change.method === 'assign';
    const splices = marks.noteSplice(container.node, start, before, after, () =>
      match(before, after).map((from, at) =>
        from < 0 && this.#follow(before[at], after[at]) ? at : from,
      ),
    );
    for (const splice of splices) this.#keepSplice(container, splice, isAssigned);
  }

  /** This stands apart so that its closures do not keep the whole of both lists alive. */
  #keepSplice(container: Container, splice: MarkedSplice, isAssigned: boolean): void {
    const marks = container.marks!;
    this.#keep(
      splice[0].map(([, item]) => item),
      (method) => {
        noteMoves(this.moves, splice);
        return [
          reversedBy(() =>
            marks.takeBack(container.node, method, splice, isAssigned, this.moves, this.#latest),
          ),
        ];
      },
    );
  }

  /** Without `edit`, the write is part of a replacement. */
  #noteKey(
    container: Container,
    key: unknown,
    oldValue: unknown,
    value: unknown,
    edit?: Edit,
  ): void {
    const { claims } = container;
    if (this.#follow(oldValue, value)) return;
    if (!this.#isMine) {
      claims.delete(key);
      claims.delete(ANY_KEY);
      return;
    }
    // Others may edit my replacement though it shares nothing, so it is undone as its difference
    // too. It may be a constant of the app's, so a copy takes its place first.
    const isCopied = this.#follow(oldValue, value, true);
    const claim = claims.get(key) ?? {};
    claims.set(key, claim);
    // Asked only when its turn has come, as reversing a later edit may replace the value.
    const latest = (): unknown => this.#latest(oldValue);
    const write = (): void => {
      const { kind, target } = container.node;
      const wanted = latest() as object;
      // If something else holds it too, the copy would not go on from it.
      if (isCopied && isShared(nodeOf(wanted)!)) return;
      DATA[kind].write(
        target,
        key,
        isCopied ? adopt(writableCopy(wanted, kindOf(wanted)!)) : wanted,
      );
    };
    this.#keep(isCopied ? [] : [oldValue], () => {
      if (claims.get(key) !== claim) return [];
      if (!edit || isCopied || (edit.store && edit.node !== container.node))
        return [reversedBy(write)];
      return [
        {
          ...edit,
          // A descriptor would name the old value, which another may have gone on from.
          detail: edit.store && isObject(oldValue) ? undefined : edit.detail,
          change: {
            ...edit.change,
            get oldValue() {
              return latest();
            },
          } as Change,
        },
      ];
    });
  }

  /** `resolve` gives the edits that bring back `removed`. */
  #keep(removed: unknown[], resolve: KeptEdit['toReverse']): void {
    // A value that was stored again after its replacement stands for itself.
    for (const value of removed)
      if (this.#latest(value) !== value) this.#containers.delete(nodeOf(value)!);
    this.#parts.push(standIn(this.#edit, removed, resolve));
  }
}
