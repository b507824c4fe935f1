/** What each Array method does to an observed array. Every mutator comes down to one splice. */
import { nodeOfEitherForm, snapshotSources } from '../core/ports/graph';
import { CONTENTS, noteRead } from '../core/ports/reads';
import { allOrNothing, copiedFrom } from '../core/ports/writes';
import { copyItems, sameItem } from '../util/arrays';
import { wrongArgument } from '../util/errors';
import { withoutVue } from '../util/foreign';
import { spliceItems, toInteger, toPosition } from '../util/splice';
import { isObject } from '../util/values';
import { ArrayNode } from './array-node';
import type { Builtin, Handler, Method } from './builtin-spec';

type ArrayHandler = Handler<ArrayNode>;
type Reader = (node: ArrayNode, args: unknown[], native: Method) => unknown;

function adoptAll(node: ArrayNode, items: unknown[]): unknown[] {
  for (let index = 0; index < items.length; index++)
    if (isObject(items[index])) items[index] = node.adopt(items[index]);
  return items;
}

/**
 * Splices within the present length: user code, such as an argument's `valueOf`, may have changed
 * it.
 */
function replace(
  node: ArrayNode,
  name: string,
  at: number,
  count: number,
  items: unknown[],
): unknown[] {
  const { length } = node.raw;
  const index = Math.min(at, length);
  return node.splice(name, index, Math.max(0, Math.min(count, length - index)), items);
}

/** Writes `items` over those from `start` on, and reports only the range that differs. */
function overwrite(node: ArrayNode, name: string, start: number, items: unknown[]): object {
  const before = copyItems(node.raw, start, start + items.length);
  let from = 0;
  let to = items.length;
  while (from < to && sameItem(before, items, from)) from++;
  while (to > from && sameItem(before, items, to - 1)) to--;
  replace(node, name, start + from, to - from, copyItems(items, from, to));
  return node.target;
}

const reorder: ArrayHandler = (node, args, native, name) =>
  overwrite(node, name, 0, native.apply(copyItems(node.raw), args) as unknown[]);

const mutators: Record<string, ArrayHandler> = {
  push(node, items, _, name) {
    const { length } = node.raw;
    node.splice(name, length, 0, adoptAll(node, items));
    return length + items.length;
  },
  unshift(node, items, _, name) {
    const { length } = node.raw;
    node.splice(name, 0, 0, adoptAll(node, items));
    return length + items.length;
  },
  pop: (node, _, __, name) => replace(node, name, Math.max(node.raw.length - 1, 0), 1, [])[0],
  shift: (node, _, __, name) => replace(node, name, 0, 1, [])[0],
  splice(node, args, _, name) {
    const index = toPosition(args[0], node.raw.length);
    const count = args.length === 1 ? Infinity : toInteger(args[1]);
    // The caller may change the result, so it is not the record's own array.
    return replace(node, name, index, count, adoptAll(node, args.slice(2))).slice();
  },
  fill(node, [value, from, to], _, name) {
    const { length } = node.raw;
    const start = toPosition(from, length);
    const count = toPosition(to, length, length) - start;
    return overwrite(node, name, start, count > 0 ? Array(count).fill(node.adopt(value)) : []);
  },
  copyWithin(node, [at, from, to], _, name) {
    const { length } = node.raw;
    const index = toPosition(at, length);
    const start = toPosition(from, length);
    const end = Math.min(toPosition(to, length, length), start + length - index);
    return overwrite(node, name, index, copyItems(node.raw, start, end));
  },
  reverse: reorder,
  sort: reorder,
};

// Readers run on the raw array, as each step through the Proxy would cost many times as much.
const onRaw: Reader = (node, args, native) => native.apply(node.raw, args);

const iterate: Reader = ({ raw, target }, args, native) => {
  const [fn, self] = args;
  if (typeof fn !== 'function') return native.apply(raw, args);
  return native.call(raw, (item: unknown, index: number) => fn.call(self, item, index, target));
};

const fold: Reader = ({ raw, target }, [fn, ...initial], native) => {
  if (typeof fn !== 'function') return native.call(raw, fn);
  const step = (sum: unknown, item: unknown, index: number): unknown =>
    fn(sum, item, index, target);
  return native.call(raw, step, ...initial);
};

/**
 * Finds an item in any of its forms: original, Proxy, Vue's Proxy of that, snapshot, or the frozen
 * data it was copied from.
 */
const search: Reader = ({ raw }, [wanted, ...from], native) => {
  const find = (item: unknown, list = raw): unknown => native.call(list, item, ...from);
  const missing = (result: unknown): boolean => result === -1 || result === false;
  let result = find(wanted);
  if (!isObject(wanted) || !missing(result)) return result;
  const node = nodeOfEitherForm(withoutVue(wanted)) ?? snapshotSources.get(wanted);
  if (node) result = find(node.target === wanted ? node.raw : node.target);
  if (!missing(result) || Object.isExtensible(wanted)) return result;
  return find(
    wanted,
    raw.map((item) => copiedFrom.get(item as object)),
  );
};

function readerFor(name: string): Reader | undefined {
  if (/^(forEach|map|flatMap|filter|some|every|find(Last)?(Index)?)$/.test(name)) return iterate;
  if (/^reduce(Right)?$/.test(name)) return fold;
  if (/^(includes|indexOf|lastIndexOf)$/.test(name)) return search;
  const direct = /^(values|keys|entries|slice|concat|flat|join|with|to(Sorted|Reversed|Spliced))$/;
  // Any other reader, present or future, is safe as it is: it goes through the Proxy.
  return direct.test(name) ? onRaw : undefined;
}

export const arrayBuiltin: Builtin<ArrayNode> = {
  kind: 'array',
  isPrototype: Array.isArray,
  isInstance: Array.isArray,
  copy: copyItems,
  createNode: (instance) => new ArrayNode(instance),
  mutators,
  reader(key, native) {
    const read = readerFor(key === Symbol.iterator ? 'values' : String(key));
    if (!read) return native;
    return function (...args) {
      const node = isObject(this) && nodeOfEitherForm(this);
      if (!(node instanceof ArrayNode)) return native.apply(this, args);
      noteRead(node, CONTENTS);
      // An item may be a getter, which must not get the storage as `this`.
      return node.irregular ? native.apply(node.target, args) : read(node, args, native);
    };
  },
};

/** Inserts any number of items as one splice. `index` counts from the end if negative. */
export function insertAll<T>(list: T[], items: Iterable<T>, index?: number): void {
  if (!Array.isArray(list)) throw wrongArgument('insertAll', 'an array', list);
  if (typeof items?.[Symbol.iterator] !== 'function') {
    throw wrongArgument('insertAll', 'an iterable of items', items);
  }
  const added = [...items];
  const node = nodeOfEitherForm(list) as ArrayNode | undefined;
  const { length } = node?.raw ?? list;
  const at = toPosition(index, length, length);
  if (!node) spliceItems(list, at, 0, added);
  else if (!node.irregular) node.splice('insertAll', at, 0, adoptAll(node, added));
  else allOrNothing(() => added.forEach((item, offset) => list.splice(at + offset, 0, item)));
}
