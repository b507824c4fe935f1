import { deferError, ListenerTask, subscription, type Unsubscribe } from '../core/ports/commits';
import { attachTap, type Edit, type SpliceChange } from '../core/ports/edits';
import { requireNode } from '../core/ports/graph';
import { UndoableList } from '../core/ports/taking-back';
import { rawItems } from '../data/items';
import { forEachItem } from '../util/arrays';
import { gapsBetween } from '../util/diff';
import { requireFunction, wrongArgument } from '../util/errors';
import { Pool } from '../util/pool';
import { spliceItems } from '../util/splice';

type Render<T> = (item: T, signal: AbortSignal) => Node;

/** What is shown for one item. */
interface RenderedItem {
  readonly item: unknown;
  /** One node, or those of a fragment. */
  readonly nodes: ChildNode[];
  readonly controller: AbortController;
}

/**
 * Shows a node for each item of `list` in `parent`, after what is there, and keeps them in step.
 * `render` runs once per item, and its `signal` aborts when the item leaves. Ending the binding
 * removes the nodes.
 */
export function bindList<T>(parent: Element, list: readonly T[], render: Render<T>): Unsubscribe {
  if (typeof parent?.insertBefore !== 'function') {
    throw wrongArgument('bindList', 'an element', parent);
  }
  const node = requireNode('bindList', list);
  if (node.kind !== 'array') {
    throw new TypeError('bindList() needs an array. For a Set or Map, pass view(source).live().');
  }
  requireFunction('bindList', render);
  return subscription(() => {
    const binding = new ListBinding(parent, rawItems(list) as T[], render);
    const detach = attachTap(node, { deep: false, see: (edit) => binding.note(edit) });
    const stop = (): void => {
      detach();
      binding.stop();
    };
    binding.task.start(stop);
    return stop;
  });
}

class ListBinding<T> {
  readonly task = new ListenerTask(() => this.#update());
  readonly #rows: RenderedItem[] = [];
  /** How many items at the list's start and end no splice has touched since the last update. */
  #head = 0;
  #tail = 0;
  /** The splices since the last update, which tell which of several equal items they took. */
  readonly #splices = new UndoableList<SpliceChange>();
  /** Holes have no rows, so the two counts would not fit them. */
  #hasHoles = false;
  /** The node that came after the rows, which marks their place while there are none. */
  #end: ChildNode | null = null;
  #stopped = false;

  constructor(
    readonly parent: Element,
    readonly items: readonly T[],
    readonly render: Render<T>,
  ) {}

  note({ change }: Edit): void {
    if (change.type === 'splice') {
      this.#head = Math.min(this.#head, change.index);
      this.#tail = Math.min(this.#tail, this.items.length - change.index - change.added.length);
      this.#splices.push(change);
    } else if (change.type === 'call') this.#head = this.#tail = 0;
    else return;
    this.task.schedule();
  }

  stop(): void {
    this.#stopped = true;
    this.task.cancel();
    this.#rows.splice(0).forEach(this.#drop);
  }

  #update(): void {
    const [head, tail] = this.#hasHoles ? [0, 0] : [this.#head, this.#tail];
    const { length } = this.items;
    const splices = this.#splices.takeAll();
    this.#head = this.#tail = Infinity;
    const items: T[] = [];
    forEachItem(this.items, (item) => items.push(item as T), head, length - tail);
    this.#hasHoles = head + items.length + tail < length;

    const old = this.#rows.slice(head, this.#rows.length - tail);
    const sources = match(old, items, this.#hasHoles ? [] : trace(old, head, splices));
    const rows = items.map((item, at) => old[sources[at]] ?? this.#rowFor(item));
    if (this.#stopped) return rows.forEach(this.#drop);

    const last = this.#rows.at(-1)?.nodes.at(-1);
    if (last?.parentNode === this.parent) this.#end = last.nextSibling;
    spliceItems(this.#rows, head, old.length, rows);
    const kept = new Set(sources);
    old.forEach((row, at) => kept.has(at) || this.#drop(row));
    // Last first, so that all the rows after a gap are in place already.
    for (const { index, end } of gapsBetween(sources, old.length).reverse()) {
      const before = this.#nodeFrom(head + end);
      for (let at = index; at < end && !this.#stopped; at++) this.#place(rows[at], before);
    }
  }

  #rowFor(item: T): RenderedItem {
    const controller = new AbortController();
    const { render } = this;
    let nodes: ChildNode[] = [];
    try {
      if (!this.#stopped) nodes = nodesOf(render(item, controller.signal));
    } catch (error) {
      // The item keeps its place, with nothing to show, so that the others stay right.
      controller.abort();
      deferError(error);
    }
    return { item, nodes, controller };
  }

  /** The first node of the rows from `index` on that is still in place, or else what follows them. */
  #nodeFrom(index: number): ChildNode | null {
    for (let at = index; at < this.#rows.length; at++) {
      const [node] = this.#rows[at].nodes;
      if (node?.parentNode === this.parent) return node;
    }
    return this.#end?.parentNode === this.parent ? this.#end : null;
  }

  readonly #drop = ({ nodes, controller }: RenderedItem): void => {
    // First, so that the item's own handlers do not hear the blur that removal causes.
    controller.abort();
    // Another list may have taken a node over.
    for (const node of nodes) if (node.parentNode === this.parent) this.parent.removeChild(node);
  };

  #place({ nodes }: RenderedItem, before: ChildNode | null): void {
    const parent: Element & { moveBefore?(node: Node, before: Node | null): void } = this.parent;
    for (const node of nodes) {
      // Where the browser has it, this keeps focus, scrolling and animations.
      if (parent.moveBefore && node.parentNode === parent) parent.moveBefore(node, before);
      else parent.insertBefore(node, before);
    }
  }
}

function nodesOf(rendered: Node): ChildNode[] {
  if (typeof rendered?.nodeType !== 'number') {
    const remedy = 'For text, return new Text(string).';
    throw wrongArgument('bindList', 'a DOM node from render', rendered, remedy);
  }
  const isFragment = rendered.nodeType === rendered.DOCUMENT_FRAGMENT_NODE;
  return isFragment ? [...rendered.childNodes] : [rendered as ChildNode];
}

/** Where `splices` leave the indexes of `rows`, which start at `head`. What they add is -1. */
function trace(
  rows: readonly RenderedItem[],
  head: number,
  splices: readonly SpliceChange[],
): number[] {
  const indexes = rows.map((_, at) => at);
  for (const { index, removed, added } of splices) {
    // Holes, and writes that were no splices, put the indexes out of step.
    if (index - head + removed.length > indexes.length) return [];
    spliceItems(indexes, index - head, removed.length, new Array(added.length).fill(-1));
  }
  return indexes;
}

/**
 * For each item, the index of the row that shows it, or -1. Equal ends pair up, an item that stayed
 * keeps its `traced` row, and the others take what is left, in order.
 */
function match(
  rows: readonly RenderedItem[],
  items: readonly unknown[],
  traced: number[],
): number[] {
  const sources = items.map(() => -1);
  const left = new Set(rows.keys());
  const pair = (at: number, row: number): boolean => {
    if (!left.has(row) || !Object.is(rows[row].item, items[at])) return false;
    sources[at] = row;
    return left.delete(row);
  };
  let end = items.length;
  while (end > 0 && pair(end - 1, end - 1 + rows.length - items.length)) end--;
  for (let at = 0; at < end; at++) pair(at, traced[at]);
  const spare = new Pool([...left], (row) => rows[row].item);
  return sources.map((row, at) => (row < 0 ? (spare.take(items[at]) ?? -1) : row));
}
