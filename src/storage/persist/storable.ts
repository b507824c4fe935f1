/** Copies state into plain data that devalue can write, and that can be loaded again. */
import { builtinOf, plainKind } from '../../collections/builtins';
import { nodeOfEitherForm, type Kind } from '../../core/ports/graph';
import { fieldsOf, hasFieldsOnly } from '../../data/fields';
import { rawItems } from '../../data/items';
import { DATA, entriesOf, kindOf } from '../../data/kinds';
import { isHooked } from '../../data/properties';
import { FOR_STORAGE } from '../../data/purposes';
import { roleHooks } from '../../data/roles';
import { savedForm } from '../../data/saved';
import { Walk } from '../../tracking/json/walk';
import { describe } from '../../util/errors';
import { defineWritable } from '../../util/properties';
import { isObject } from '../../util/values';

/** Stores the values that pass `test` as what `encode` makes of them. */
export interface Codec<Value = unknown, Data = unknown> {
  test(value: unknown): boolean;
  encode(value: Value): Data;
  decode(data: Data): Value;
}

export type Codecs = Readonly<Record<string, Codec>>;

/**
 * A value that a codec has encoded. Its data is boxed in an array, because devalue takes a falsy
 * result from a reducer to mean that the reducer does not apply.
 */
export class Encoded {
  readonly box: unknown[] = [];
  constructor(readonly name: string) {}
}

/** devalue refuses the key `__proto__`, which is data here, so such keys get one more `~`. */
export const PROTO = /^~*__proto__$/;

/** The built-ins without children that devalue brings back on every engine. */
function isLeaf(value: object): boolean {
  const tag = Object.prototype.toString.call(value);
  return (
    ArrayBuffer.isView(value) || /^\[object (RegExp|URL|URLSearchParams|ArrayBuffer)]/.test(tag)
  );
}

/**
 * Makes one such copy. It goes depth first in the same order as devalue, so its limit on depth also
 * bounds devalue's recursion when the text is read.
 */
export class Storable {
  /** Each object met, with its copy. */
  readonly #copies = new Map<unknown, unknown>();
  readonly #walk = new Walk();
  readonly #codecs: [string, Codec][];
  /** The depth of each value whose copy is still being filled. */
  readonly #open = new Map<unknown, number>();
  /** The depth of the innermost value that a codec is encoding, or -1. */
  #codecDepth = -1;

  constructor(codecs: Codecs) {
    this.#codecs = Object.entries(codecs);
  }

  readonly copy = (given: unknown): unknown => {
    if (!isObject(given) && typeof given !== 'function' && typeof given !== 'symbol') return given;
    const value = (isObject(given) && nodeOfEitherForm(given)?.target) || given;
    if (!this.#copies.has(value)) return this.#copyNew(value);
    if ((this.#open.get(value) ?? Infinity) <= this.#codecDepth) {
      this.#walk.fail('a cycle through a codec', 'Let the codec refer back by an id.');
    }
    return this.#copies.get(value);
  };

  #copyNew(value: unknown): unknown {
    const isRoot = this.#copies.size === 0;
    roleHooks.requireId?.(value, this.#walk);
    const codec = !isRoot && this.#codecFor(value);
    if (codec && !roleHooks.hasRole?.(value)) return this.#encode(value, ...codec);
    const saved = savedForm(value);
    if (!isObject(saved)) return saved === value ? this.#refuse(value) : this.copy(saved);
    const kind = kindOf(saved) ?? plainKind(saved) ?? builtinOf(saved)?.kind;
    if (!kind || (kind === 'instance' && !isHooked(saved))) {
      this.#walk.checkDepth();
      // An observed leaf is refused: it would come back unobserved, and later changes would be
      // lost.
      return isLeaf(saved) && !(kind && saved === value) ? saved : this.#refuse(saved);
    }
    const copy = emptyLike(saved, kind);
    this.#enter(value, copy);
    this.#fill(copy, saved, kind);
    this.#open.delete(value);
    return copy;
  }

  #codecFor(value: unknown): [string, Codec] | undefined {
    return this.#codecs.find(([, each]) => each.test(value));
  }

  #encode(value: unknown, name: string, codec: Codec): unknown {
    const encoded = new Encoded(name);
    const outer = this.#codecDepth;
    this.#codecDepth = this.#walk.path.length;
    this.#enter(value, encoded);
    // The box counts as a level, as it does on devalue's stack.
    this.#walk.path.push(name);
    encoded.box.push(this.#at(0, codec.encode(value)));
    this.#walk.path.pop();
    this.#open.delete(value);
    this.#codecDepth = outer;
    return encoded;
  }

  #enter(value: unknown, copy: object): void {
    this.#walk.checkDepth();
    this.#copies.set(value, copy);
    this.#open.set(value, this.#walk.path.length);
  }

  #fill(copy: object, source: object, kind: Kind): void {
    if (Array.isArray(copy)) {
      const items = rawItems(source);
      this.#walk.countHolesIn(items);
      for (let at = 0; at < items.length; at++) if (at in items) copy[at] = this.#at(at, items[at]);
      copy.length = items.length;
    } else if (!hasFieldsOnly(kind)) {
      for (const [key, value] of entriesOf(source, kind)) {
        // A Map's keys may be objects, so they are copied too.
        DATA[kind].putAt(copy, kind === 'map' ? this.#at(key, key) : key, this.#at(key, value));
      }
    } else {
      for (const [key, value] of fieldsOf(source, FOR_STORAGE) as Map<string, unknown>) {
        // Functions are left out, as the code that builds the state supplies them again.
        if (typeof value === 'function' && !this.#codecFor(value)) continue;
        defineWritable(copy, PROTO.test(key) ? `~${key}` : key, {
          value: this.#at(key, value),
          enumerable: true,
        });
      }
    }
  }

  /** Avoids `walk.at`, whose extra stack frames would overflow the stack before 1,000 levels. */
  #at(key: unknown, value: unknown): unknown {
    this.#walk.path.push(key);
    const copy = this.copy(value);
    this.#walk.path.pop();
    return copy;
  }

  #refuse(value: unknown): never {
    const remedy =
      'Give persist() a codec for it, or give the field the role local or ignored in model().';
    return this.#walk.fail(`${describe(value)}, which cannot be stored,`, remedy);
  }
}

function emptyLike(source: object, kind: Kind): object {
  return Object.getPrototypeOf(source) || !hasFieldsOnly(kind)
    ? DATA[kind].empty()
    : Object.create(null);
}
