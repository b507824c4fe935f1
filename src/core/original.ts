/** Finds the writes made through a plain object or array itself, rather than through its Proxy. */
import type { Change, KeyedChange, SpliceChange } from './change';
import { commit, inCommit } from './commit';
import { keyedChange, oldValueOf, spliceChange, valueOf, type Detail } from './edit';
import { onRollback } from './journal';
import { link } from './links';
import { nodes } from './node';
import type { ProxyNode } from './proxy-node';
import { withReadHook } from './read';
import { nodeOf } from './registry';
import { claimFresh, isPowerOfTwo, turn } from './turn';
import { ABSENT, copyItems, forEachItem, isObject, sameItem } from './values';
import { writeNow } from './write';

type Data = Record<PropertyKey, unknown>;

/** A container up to this size is compared at every chance, and a larger one ever more rarely. */
const SMALL = 32;
/** A longer array is taken to be sparse, and too long to count through. */
const MAX_LENGTH = 1e7;

/** Call when something is about to watch a node that has been stored through its original. */
export function watchOriginal(node: ProxyNode): void {
  const isFresh = claimFresh(node, turn.originals);
  if (!isComparable(node)) return;
  const data = node.stored as Data;
  if (node.serial <= nodes.madeByLastWrite) adoptStrays(node, data);
  if (!isFresh) return;
  node.fresh = new Original(node, Array.isArray(data) ? copyItems(data) : { ...data });
}

/** What was written through the original while nobody watched needs adopting, but no record. */
function adoptStrays(node: ProxyNode, data: Data): void {
  const adopt = (value: unknown, key: string | number): void => {
    if (!isObject(value)) return;
    node.leaf = false;
    const adopted = nodeOf(value) ? value : node.admitAt(key, value);
    if (adopted !== value && Reflect.set(node.raw, key, adopted)) link(node, adopted, key);
  };
  if (Array.isArray(data)) forEachItem(data, adopt);
  else for (const key in data) adopt(data[key], key);
}

function isComparable({ raw, irregular }: ProxyNode): boolean {
  return (
    !Array.isArray(raw) || (!irregular && raw.length <= MAX_LENGTH && Object.isExtensible(raw))
  );
}

export class Original {
  /** `commit.edits` when the watch began. */
  readonly since = commit.edits;
  #checkedIn = commit.id;
  #size = 0;
  #chances = 0;

  /** `known` is a copy of the node's contents, as its records have told them. */
  constructor(
    private readonly node: ProxyNode,
    private readonly known: object,
  ) {}

  /** Like `check`, but cheap in the long run. It does check if `next` would hide a difference. */
  glance(next?: Change): boolean {
    const isDue = this.#size <= SMALL || isPowerOfTwo(++this.#chances);
    return (isDue || (!!next && !this.#startsFromKnown(next))) && this.check();
  }

  /** Tells of each difference, and returns whether there was any. */
  check(): boolean {
    const mayBeOlder = this.#checkedIn !== commit.id;
    this.#checkedIn = commit.id;
    const changes = Array.isArray(this.known) ? this.#compareItems() : this.#compareKeys();
    if (changes?.length) this.#tell(changes, mayBeOlder);
    return !!changes?.length;
  }

  /** Takes each difference back, and makes it again as a write. */
  #tell(changes: (SpliceChange | KeyedChange)[], mayBeOlder: boolean): void {
    const { node } = this;
    const errors: unknown[] = [];
    const writeAll = (): void => {
      // A rollback takes back the records, but not writes that may be from before its transaction.
      if (mayBeOlder) onRollback(() => changes.forEach((each) => node.replay(node.raw, each)));
      for (const change of changes) node.replay(node.raw, inverseOf(change));
      for (const change of changes) {
        try {
          this.write(this.restate(change));
        } catch (error) {
          errors.push(error);
        }
      }
      if (errors.length > 0) throw errors[0];
    };
    withReadHook(null, () => inCommit(writeAll));
  }

  write(change: Change, detail?: Detail): void {
    writeNow(this.node, change, detail);
    this.node.replay(this.known, change);
  }

  /** The same write, from what the node holds now, and of adopted values. */
  restate(change: Change): Change {
    const { node } = this;
    const { target, method } = change;
    if (change.type !== 'splice') {
      const { key } = change as KeyedChange;
      const value = node.admitAt(key as string, valueOf(change as KeyedChange));
      return keyedChange(target, method, key, node.read(key), value);
    }
    const items = node.raw as unknown[];
    const index = Math.min(change.index, items.length);
    const removed = copyItems(items, index, Math.min(index + change.removed.length, items.length));
    const added = change.added.map((item) => node.admitAt(0, item));
    return spliceChange(target, method, index, removed, added);
  }

  #startsFromKnown(next: Change): boolean {
    const known = this.known as Data & unknown[];
    if (next.type !== 'splice') {
      const { key } = next as KeyedChange & { key: string };
      return Object.is(valueAt(known, key), oldValueOf(next as KeyedChange));
    }
    const isSame = (item: unknown, at: number): boolean => Object.is(item, known[next.index + at]);
    return known.length === (this.node.raw as unknown[]).length && next.removed.every(isSame);
  }

  #compareKeys(): KeyedChange[] | undefined {
    const { raw, stored, target } = this.node;
    const known = this.known as Data;
    this.#size = countIfSame(stored as Data, known);
    if (this.#size >= 0) return undefined;
    const keys = Object.keys({ ...stored, ...known });
    const changes: KeyedChange[] = [];
    this.#size = keys.length;
    for (const key of keys) {
      const own = Object.getOwnPropertyDescriptor(raw, key);
      const [oldValue, value] = [valueAt(known, key), own ? own.value : ABSENT];
      const isPlain = !own || (own.writable && own.enumerable && own.configurable);
      if (isPlain && !Object.is(oldValue, value))
        changes.push(keyedChange(target, 'assign', key, oldValue, value));
    }
    return changes;
  }

  #compareItems(): SpliceChange[] {
    const { raw, target } = this.node;
    const [known, now] = [this.known as unknown[], raw as unknown[]];
    const changes: SpliceChange[] = [];
    if (!isComparable(this.node)) return changes;
    const note = (index: number, end?: number): unknown =>
      changes.push(
        spliceChange(
          target,
          'assign',
          index,
          copyItems(known, index, end),
          copyItems(now, index, end),
        ),
      );
    const shared = Math.min(known.length, (this.#size = now.length));
    for (let at = 0; at < shared; at++) if (!sameItem(known, now, at)) note(at, at + 1);
    if (known.length !== now.length) note(shared);
    return changes;
  }
}

/** The number of keys, or -1 if the two may differ. Each row of a load comes here. */
function countIfSame(now: Data, known: Data): number {
  let count = 0;
  for (const key in now) {
    const value = now[key];
    if (!Object.is(value, known[key]) || (value === undefined && !(key in known))) return -1;
    count++;
  }
  return count === Object.keys(known).length ? count : -1;
}

function valueAt(data: Data, key: string): unknown {
  return Object.hasOwn(data, key) ? data[key] : ABSENT;
}

function inverseOf(change: SpliceChange | KeyedChange): Change {
  return change.type === 'splice'
    ? { ...change, removed: change.added, added: change.removed }
    : keyedChange(change.target, change.method, change.key, valueOf(change), oldValueOf(change));
}
