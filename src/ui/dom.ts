import { deferError, ListenerTask, subscription, type Unsubscribe } from '../core/ports/commits';
import { attachTap, type Edit, type SpliceChange } from '../core/ports/edits';
import { requireNode } from '../core/ports/graph';
import { UndoableList } from '../core/ports/taking-back';
import { rawItems } from '../data/items';
import { forEachItem } from '../util/arrays';
import { gapsBetween, positionsIn } from '../util/diff';
import { requireFunction, wrongArgument } from '../util/errors';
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

/**
 * Keeps the nodes of one `bindList` in step with its array. It notes splices as they are made, and
 * updates the DOM once per commit, looking only at the part of the array that they touched.
 */
class ListBinding<T> {
  readonly task = new ListenerTask(() => this.#update());
  readonly #rows: RenderedItem[] = [];
  /** How many items at the list's start and end no splice has touched since the last update. */
  #head = 0;
  #tail = 0;
  /** The splices since the last update. They tell which of several equal items was removed. */
  readonly #splices = new UndoableList<SpliceChange>();
  /**
   * Holes have no rows, so in an array with holes `#head` and `#tail` cannot be used to find rows.
   */
  #hasHoles = false;
  /** The node that came after the rows, which marks their place while there are none. */
  #nodeAfter: ChildNode | null = null;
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
    const oldIndexes = matchRows(
      old,
      items,
      this.#hasHoles ? [] : traceIndexes(old, head, splices),
    );
    const rows = items.map((item, at) => old[oldIndexes[at]] ?? this.#renderRow(item));
    if (this.#stopped) return rows.forEach(this.#drop);

    const last = this.#rows.at(-1)?.nodes.at(-1);
    if (last?.parentNode === this.parent) this.#nodeAfter = last.nextSibling;
    spliceItems(this.#rows, head, old.length, rows);
    const kept = new Set(oldIndexes);
    old.forEach((row, at) => kept.has(at) || this.#drop(row));
    // Gaps are filled from last to first, so that the rows after each gap are already in place.
    for (const { index, end } of gapsBetween(oldIndexes, old.length).reverse()) {
      const before = this.#nodeFrom(head + end);
      for (let at = index; at < end && !this.#stopped; at++) this.#place(rows[at], before);
    }
  }

  #renderRow(item: T): RenderedItem {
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

  /**
   * The node to insert before in order to put something at `index`: the first node from that row on
   * that is still in the parent, or else the node after the list.
   */
  #nodeFrom(index: number): ChildNode | null {
    for (let at = index; at < this.#rows.length; at++) {
      const [node] = this.#rows[at].nodes;
      if (node?.parentNode === this.parent) return node;
    }
    return this.#nodeAfter?.parentNode === this.parent ? this.#nodeAfter : null;
  }

  readonly #drop = ({ nodes, controller }: RenderedItem): void => {
    // Abort first, so that the item's own handlers do not hear the blur that removal causes.
    controller.abort();
    // Another list may have taken a node over.
    for (const node of nodes) if (node.parentNode === this.parent) this.parent.removeChild(node);
  };

  #place({ nodes }: RenderedItem, before: ChildNode | null): void {
    const parent: Element & { moveBefore?(node: Node, before: Node | null): void } = this.parent;
    for (const node of nodes) {
      // Unlike `insertBefore`, `moveBefore` keeps a node's focus, scroll position and animations.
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

/**
 * Replays `splices` on the indexes of `rows`, which start at `head` in the array. Returns the old
 * index of the row at each new position, with -1 for an added item, or an empty list if the splices
 * do not fit.
 */
function traceIndexes(
  rows: readonly RenderedItem[],
  head: number,
  splices: readonly SpliceChange[],
): number[] {
  const indexes = rows.map((_, at) => at);
  for (const { index, removed, added } of splices) {
    // A splice can reach past the rows if the array had holes or was changed by other means.
    if (index - head + removed.length > indexes.length) return [];
    spliceItems(indexes, index - head, removed.length, new Array(added.length).fill(-1));
  }
  return indexes;
}

/**
 * For each item, the index of the old row that can show it, or -1. Equal items at the end of both
 * lists are paired first. Then an item that stayed keeps its `traced` row, and the others take the
 * remaining rows that show the same item, in order.
 */
function matchRows(
  rows: readonly RenderedItem[],
  items: readonly unknown[],
  traced: number[],
): number[] {
  const oldIndexes = items.map(() => -1);
  const unmatched = new Set(rows.keys());
  const pair = (at: number, row: number): boolean => {
    if (!unmatched.has(row) || !Object.is(rows[row].item, items[at])) return false;
    oldIndexes[at] = row;
    return unmatched.delete(row);
  };
  let end = items.length;
  while (end > 0 && pair(end - 1, end - 1 + rows.length - items.length)) end--;
  for (let at = 0; at < end; at++) pair(at, traced[at]);
  const spare = [...unmatched];
  const sources = positionsIn(
    spare.map((row) => rows[row].item),
    items.filter((_, at) => oldIndexes[at] < 0),
  ).reverse();
  return oldIndexes.map((row) => (row < 0 ? (spare[sources.pop()!] ?? -1) : row));
}
