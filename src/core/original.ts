/** Finds the writes made through a plain object or array itself, rather than through its Proxy. */
import { commit, inCommit } from './commit';
import { onRollback } from './journal';
import { link } from './links';
import { nodes } from './node';
import type { ProxyNode } from './proxy-node';
import { withReadHook } from './read';
import { nodeOf } from './registry';
import { claimFresh, isPowerOfTwo, turn } from './turn';
import { ABSENT, copyItems, forEachItem, isObject, sameItem } from './values';
import { mayWrite } from './write';

type Data = Record<PropertyKey, unknown>;

/** A container up to this size is compared at every chance, and a larger one ever more rarely. */
const SMALL = 32;

/** Call when something is about to watch a node that has been stored through its original. */
export function watchOriginal(node: ProxyNode): void {
  const data = node.stored as Data;
  const isFresh = claimFresh(node, turn.originals);
  if (node.serial <= nodes.madeByLastWrite) adoptStrays(node, data);
  if (isFresh) node.fresh = new Original(node, Array.isArray(data) ? copyItems(data) : { ...data });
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

export class Original {
  /** `commit.edits` when the watch began. */
  readonly since = commit.edits;
  #checkedIn = commit.id;
  #isWriting = false;
  #size = 0;
  #chances = 0;

  /** `known` is a copy of the node's contents, as its records have told them. */
  constructor(
    readonly node: ProxyNode,
    readonly known: object,
  ) {}

  /** Like `check`, but cheap in the long run. It never passes over a difference at `key`. */
  glance(key: PropertyKey = 'length'): void {
    const isDue = this.#size <= SMALL || isPowerOfTwo(++this.#chances);
    if (isDue || this.#differsAt(key) || this.#differsAt('length')) this.check();
  }

  /** Takes each difference back, and makes it again through the Proxy. */
  check(): void {
    // Another library's Proxy may give back other values than it was given, and so always differ.
    if (this.#isWriting || !mayWrite()) return;
    const mayBeOlder = this.#checkedIn !== commit.id;
    this.#checkedIn = commit.id;
    if (!this.#isSame()) withReadHook(null, () => inCommit(() => this.#writeAgain(mayBeOlder)));
  }

  #writeAgain(mayBeOlder: boolean): void {
    const { raw, target } = this.node;
    const { known } = this;
    const isArray = Array.isArray(raw);
    const keys = Object.keys({ ...known, ...this.node.stored }).filter((key) => {
      const own = Object.getOwnPropertyDescriptor(raw, key);
      return this.#differsAt(key) && (!own || (own.writable && own.enumerable));
    });
    if (isArray) keys.push('length');
    const written = keys.map((key) => valueAt(raw, key));
    const end = isArray ? raw.length : NaN;
    // A rollback takes back the records, but not writes that may be from before its transaction.
    if (mayBeOlder) onRollback(() => keys.forEach((key, at) => put(raw, key, written[at])));
    for (const key of keys) put(raw, key, valueAt(known, key));
    // A guard that refuses one write must not take the others with it.
    const errors: unknown[] = [];
    this.#isWriting = true;
    keys.forEach((key, at) => {
      try {
        // Items past an array's end go with its length, and leave no holes.
        if (!(+key >= end)) put(target, key, written[at]);
      } catch (error) {
        errors.push(error);
      }
    });
    this.#isWriting = false;
    if (errors.length > 0) throw errors[0];
  }

  #differsAt(key: PropertyKey): boolean {
    return !Object.is(valueAt(this.known, key), valueAt(this.node.stored, key));
  }

  /** Each row of a load comes here, so this makes nothing that it can do without. */
  #isSame(): boolean {
    const now = this.node.stored as Data;
    const known = this.known as Data & unknown[];
    let count = 0;
    if (Array.isArray(now)) {
      // A sparse array could take billions of steps to count through.
      if (now.length > 1e7) return true;
      while (count < now.length && sameItem(known, now, count)) count++;
      return (this.#size = now.length) === count && count === known.length;
    }
    for (const key in now) {
      if (!sameItem(known, now, key)) return false;
      count++;
    }
    return (this.#size = count) === Object.keys(known).length;
  }
}

function valueAt(data: object, key: PropertyKey): unknown {
  return Object.hasOwn(data, key) ? (data as Data)[key] : ABSENT;
}

function put(data: object, key: string, value: unknown): void {
  if (value === ABSENT) delete (data as Data)[key];
  else (data as Data)[key] = value;
}
