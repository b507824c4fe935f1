/**
 * Turns state into the list that devalue reads, whose values refer to each other by index.
 * `JSON.stringify` then writes that list, several times faster than devalue's own writer would.
 */
import { builtinOf, plainKind } from '../../collections/builtins';
import { timeOf } from '../../collections/date';
import { nodeOfEitherForm, type Kind, type Node } from '../../core/ports/graph';
import { hasFieldsOnly, storedFieldsOf } from '../../data/fields';
import { rawItems } from '../../data/items';
import { entriesOf, kindOf } from '../../data/kinds';
import { hasPrototype, hasUnheardFields, isHooked } from '../../data/properties';
import { roleHooks } from '../../data/roles';
import { savedForm } from '../../data/saved';
import { Walk } from '../../tracking/json/walk';
import { forEachIndex } from '../../util/arrays';
import { describe } from '../../util/errors';
import { ABSENT, isObject, isPrimitive } from '../../util/values';
import { partsOfView, toBase64 } from './buffers';
import { CODEC, type Codec, type Codecs } from './codecs';
import { ObjectIndexes } from './object-indexes';

/** devalue refuses the key `__proto__`, which is data here, so such keys get one more `~`. */
export const PROTO = /^~*__proto__$/;

// What JSON cannot hold has a negative number in place of an index.
const UNDEFINED = -1;
const HOLE = -2;
const NAN = -3;
const INFINITY = -4;
const MINUS_INFINITY = -5;
const MINUS_ZERO = -6;
/** Starts an array that is written as its length, and then the index and value of each item. */
const SPARSE = -7;

/**
 * Equal primitives share one entry. Remembering every one would double the time, so after this many
 * only long strings are added, and numbers are no longer looked for.
 */
const MAX_REMEMBERED = 1000;
const LONG_STRING = 24;

/** Throws, with the path, if the state holds something that could not be loaded again. */
export function flatten(root: unknown, codecs: Codecs): unknown[] {
  const list = new FlatList(codecs);
  list.add(ABSENT, root);
  return list.entries;
}

/** It goes depth first as devalue's reader does, so its limit on depth bounds that recursion too. */
class FlatList {
  readonly entries: unknown[] = [];
  readonly #objectIndexes = new ObjectIndexes();
  readonly #primitiveIndexes = new Map<unknown, number>();
  readonly #walk = new Walk();
  readonly #codecs: [string, Codec][];
  /** The index of the innermost value that a codec is encoding, or -1. */
  #codecIndex = -1;

  constructor(codecs: Codecs) {
    this.#codecs = Object.entries(codecs);
  }

  /**
   * Returns the index of the value at `key`. This and the methods below avoid `walk.at` and other
   * callbacks, whose extra stack frames would overflow the stack before 1,000 levels.
   */
  add(key: unknown, given: unknown): number {
    if (isPrimitive(given)) return this.#addPrimitive(given);
    const node = isObject(given) ? nodeOfEitherForm(given) : undefined;
    const value = node?.target ?? given;
    const known = this.#objectIndexes.get(value, node);
    if (key !== ABSENT) this.#walk.path.push(key);
    // An entry is missing while the values inside it are being added.
    if (known !== undefined && known <= this.#codecIndex && !this.entries[known])
      this.#walk.fail('a cycle through a codec', 'Let the codec refer back by an id.');
    const index = known ?? this.#addNew(value, node);
    if (key !== ABSENT) this.#walk.path.pop();
    return index;
  }

  #addPrimitive(value: unknown): number {
    if (value === undefined) return UNDEFINED;
    if (typeof value === 'number' && !Number.isFinite(value))
      return value > 0 ? INFINITY : value < 0 ? MINUS_INFINITY : NAN;
    if (Object.is(value, -0)) return MINUS_ZERO;
    const known = this.#primitiveIndexes;
    const isFull = known.size >= MAX_REMEMBERED;
    let index = isFull && typeof value === 'number' ? undefined : known.get(value);
    if (index !== undefined) return index;
    index = this.entries.push(typeof value === 'bigint' ? ['BigInt', `${value}`] : value) - 1;
    if (!isFull || (typeof value === 'string' && value.length >= LONG_STRING))
      known.set(value, index);
    return index;
  }

  #addNew(value: unknown, node: Node | undefined): number {
    const index = this.entries.length;
    if (!node) roleHooks.requireId?.(value, this.#walk);
    const found = index > 0 && this.#codecFor(value);
    const codec = found && !roleHooks.hasRole?.(value) && found;
    // Most values are rows, and each question that is put to a Proxy takes time.
    const isRow = hasFieldsOnly(node?.kind) && !node!.saver && !hasUnheardFields(node!);
    const saved = codec || isRow ? value : savedForm(value);
    if (!codec && !isObject(saved))
      return saved === value ? this.#refuse(value) : this.add(ABSENT, saved);
    this.#walk.checkDepth();
    this.#objectIndexes.set(value, node, index);
    this.entries.push(undefined);
    if (codec) this.entries[index] = this.#encode(value, ...codec);
    else if (isRow) this.entries[index] = this.#objectEntry(value as object, node);
    else this.entries[index] = this.#entryFor(saved as object, value);
    return index;
  }

  #codecFor(value: unknown): [string, Codec] | undefined {
    return this.#codecs.find(([, each]) => each.test(value));
  }

  /** The encoded data goes into an array of its own, which counts as a level. */
  #encode(value: unknown, name: string, codec: Codec): unknown {
    const outer = this.#codecIndex;
    const box: number[] = [];
    const boxIndex = this.entries.push(box) - 1;
    this.#codecIndex = boxIndex - 1;
    this.#walk.path.push(name);
    box.push(this.add(0, codec.encode(value)));
    this.#walk.path.pop();
    this.#codecIndex = outer;
    return [CODEC + name, boxIndex];
  }

  /** `data` is `value` itself, or what that has saved. */
  #entryFor(data: object, value: unknown): unknown {
    const kind = kindOf(data) ?? plainKind(data) ?? builtinOf(data)?.kind;
    if (!kind || (kind === 'instance' && !isHooked(data))) {
      // An observed built-in is refused: it would come back unobserved, and later changes would be
      // lost.
      return (!(kind && data === value) && this.#builtinEntry(data)) || this.#refuse(data);
    }
    if (hasFieldsOnly(kind)) return this.#objectEntry(data, nodeOfEitherForm(data));
    return kind === 'array' ? this.#arrayEntry(rawItems(data)) : this.#collectionEntry(data, kind);
  }

  #objectEntry(owner: object, node: Node | undefined): unknown {
    const entry: Record<string, number> = {};
    const fields = storedFieldsOf(owner, node);
    for (let at = 0; at < fields.length; at += 2) {
      const [key, value] = [fields[at] as string, fields[at + 1]];
      // Functions are left out, as the code that builds the state supplies them again.
      if (typeof value === 'function' && !this.#codecFor(value)) continue;
      entry[key.length > 8 && PROTO.test(key) ? `~${key}` : key] = this.add(key, value);
    }
    return hasPrototype(owner, node) ? entry : ['null', ...Object.entries(entry).flat()];
  }

  #arrayEntry(items: readonly unknown[]): number[] {
    const indexes: number[] = [];
    forEachIndex(items, (at) => indexes.push(at));
    const holes = items.length - indexes.length;
    this.#walk.countExtra(holes);
    const isSparse = holes > 10 + items.length / 2;
    const entry = isSparse ? [SPARSE, items.length] : new Array<number>(items.length).fill(HOLE);
    for (const at of indexes) {
      if (isSparse) entry.push(at, this.add(at, items[at]));
      else entry[at] = this.add(at, items[at]);
    }
    return entry;
  }

  #collectionEntry(source: object, kind: Kind): unknown[] {
    if (kind === 'date') return ['Date', new Date(timeOf(source)).toJSON() ?? ''];
    const entry: unknown[] = [kind === 'map' ? 'Map' : 'Set'];
    for (const [key, value] of entriesOf(source, kind)) {
      if (kind === 'map') entry.push(this.add(key, key));
      entry.push(this.add(key, value));
    }
    return entry;
  }

  /** For the built-ins without children that devalue brings back on every engine. */
  #builtinEntry(value: object): unknown[] | undefined {
    const tag = Object.prototype.toString.call(value).slice(8, -1);
    if (tag === 'URL' || tag === 'URLSearchParams') return [tag, String(value)];
    if (tag === 'RegExp') return [tag, (value as RegExp).source, (value as RegExp).flags];
    if (tag === 'ArrayBuffer') return [tag, toBase64(value as ArrayBuffer)];
    if (!ArrayBuffer.isView(value)) return undefined;
    const [buffer, ...range] = partsOfView(value);
    // No codec is asked about a view's buffer.
    let index = this.#objectIndexes.get(buffer, undefined);
    if (index === undefined) {
      index = this.entries.push(this.#builtinEntry(buffer as object) ?? this.#refuse(buffer)) - 1;
      this.#objectIndexes.set(buffer, undefined, index);
    }
    return [tag, index, ...range];
  }

  #refuse(value: unknown): never {
    const remedy =
      'Give persist() a codec for it, or give the field the role local or ignored in model().';
    return this.#walk.fail(`${describe(value)}, which cannot be stored,`, remedy);
  }
}
