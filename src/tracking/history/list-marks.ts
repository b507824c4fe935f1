/** Follows the places in an array through everyone's splices, so that mine can be reversed late. */
import { currentCommit } from '../../core/ports/commits';
import { nodeOf, type Node } from '../../core/ports/graph';
import { onRollback, Sequence, undoable } from '../../core/ports/taking-back';
import { rawItems, spliceAt } from '../../data/items';
import { firstWhere } from '../../util/arrays';
import { gapsAround, gapsBetween, withHoles } from '../../util/diff';
import { ABSENT, isObject } from '../../util/values';

/** Stands for one item in one place. An item that moves gets another mark. */
interface Mark {
  /** The mark after it. Those that I removed stay in this chain, so as to come back in order. */
  follower?: Mark;
  /**
   * Whether its item can be told from others: it is an object, or was seen to move. Else an equal
   * item, such as another letter of a text, is not taken for it.
   */
  isKnown?: boolean;
  isTakenByOthers?: boolean;
}

type MarkedItem = readonly [mark: Mark, item: unknown];

/** One stretch of a list, and what took its place. */
export type MarkedSplice = readonly [taken: MarkedItem[], given: MarkedItem[]];

const TAKEN = 1;
const GIVEN = 2;
const TOUCHED = 4;

/**
 * What one step did with each item: it took it from a list, gave it to one, and others have touched
 * it there since. An item with all three was moved by me and then by them, and is left alone.
 */
export type Moves = Map<unknown, number>;

export function noteMoves(moves: Moves, splice: MarkedSplice): void {
  splice.forEach((items, isGiven) => {
    for (const [{ isKnown, isTakenByOthers }, item] of items) {
      const flags = !isGiven ? TAKEN : isTakenByOthers ? GIVEN | TOUCHED : GIVEN;
      if (isKnown) moves.set(item, moves.get(item)! | flags);
    }
  });
}

export class ListMarks {
  readonly #marks = new Sequence<Mark>(new Map());
  readonly #head: Mark = {};
  /** The last mark that I removed, for each id. */
  readonly #removedById = new Map<unknown, Mark>();
  /** Set during `takeBack`, to the items that come back with their old marks. */
  #returning: MarkedItem[] | undefined;

  /**
   * Notes that `before`, at `start` in the list, has become `after`. `findSources` gives the index
   * in `before` of each item of `after`, or -1.
   */
  noteSplice(
    list: Node,
    start: number,
    before: unknown[],
    after: unknown[],
    findSources: () => number[],
  ): MarkedSplice[] {
    const length = rawItems(list.target).length + before.length - after.length;
    const marks = this.#marks;
    const returning = this.#returning;
    const { external } = currentCommit;
    let last = this.#head;
    if (marks.size !== length)
      marks.reset(Array.from({ length }, () => (last = last.follower = {})));
    const old = marks.slice(start, start + before.length);
    const sources = returning ? after.map(() => -1) : findSources();
    let growth = 0;
    return gapsBetween(sources, before.length).flatMap(({ index, count, end }) => {
      const from = index - growth;
      const [left, came] = [before.slice(from, from + count), after.slice(index, end)];
      growth += came.length - count;
      // Equal items may have changed places. Reversing that would make no edit to note.
      if (count === came.length && came.every((item, at) => Object.is(item, left[at]))) return [];
      last = marks.at(start + index - 1) ?? this.#head;
      let previous: Mark | undefined = last;
      const taken = left.map((item, at): MarkedItem => {
        const mark = old[from + at];
        marks.remove(mark);
        mark.isKnown ||= isObject(item);
        if (external) {
          while (previous && previous.follower !== mark) previous = previous.follower;
          if (previous) undoable(previous).follower = mark.follower;
          leaveToOthers(mark);
        } else if (identityOf(item) !== item) this.#removedById.set(identityOf(item), mark);
        return [mark, item];
      });
      const given = came.map((item, at): MarkedItem => {
        const source = old[sources[index + at]];
        last =
          returning?.[at][0] ??
          (last.follower = { follower: last.follower, isKnown: isObject(item) });
        if (source) source.isKnown = last.isKnown = true;
        marks.insertAt(start + index + at, last);
        // A row that another has brought back, as by fetching again, must not come back twice.
        const removed = external && this.#removedById.get(identityOf(item));
        if (removed && !marks.has(removed)) leaveToOthers(removed);
        return [last, item];
      });
      return [[taken, given] as const];
    });
  }

  /**
   * Takes the given items out of the list, wherever they are now, and puts the taken ones back.
   * `latest` gives what stands for an item now.
   */
  takeBack(
    list: Node,
    method: string,
    [taken, given]: MarkedSplice,
    isAssigned: boolean,
    moves: Moves,
    latest: (item: unknown) => unknown,
  ): void {
    const marks = this.#marks;
    // The list may have been edited while it was out of the tree, where the history does not see
    // it.
    if (marks.size !== rawItems(list.target).length) return;
    const found = given.map(([mark, item]) => {
      if (marks.has(mark)) return marks.indexOf(mark);
      if (moves.get(item) !== (GIVEN | TOUCHED)) return -1;
      const wanted = identityOf(latest(item));
      return rawItems(list.target).findIndex((each) => identityOf(each) === wanted);
    });
    const from = [...new Set(found)].filter((index) => index >= 0).sort((a, b) => a - b);
    // An assigned index is like a key: it is left alone once another has written it. But if it was
    // one half of a swap, its old item has to come back.
    const isOverwritten = isAssigned && given.length * taken.length === 1 && from.length === 0;
    const returning = taken.filter(([mark, item]) => {
      const flags = moves.get(item)!;
      // An earlier step that gave it this mark has to know that it stays with the others.
      if (flags & TOUCHED) mark.isTakenByOthers = true;
      return !marks.has(mark) && !mark.isTakenByOthers && (!isOverwritten || flags & GIVEN);
    });
    let next = taken.at(-1)?.[0];
    while (next && !marks.has(next)) next = next.follower;
    const place = next ? marks.indexOf(next) : marks.size;
    const start = place - firstWhere(from, (index) => index >= place);
    const items = withHoles(returning.map(([, item]) => latest(item)));
    this.#returning = returning;
    try {
      for (const { index, count, end } of gapsAround(
        from,
        returning.map((_, at) => start + at),
      ))
        spliceAt(list, method, index, count, end > index ? items : []);
    } finally {
      this.#returning = undefined;
    }
  }
}

function leaveToOthers(mark: Mark): void {
  if (!mark.isTakenByOthers) onRollback(() => (mark.isTakenByOthers = false));
  mark.isTakenByOthers = true;
}

/** A row that a peer has moved may have arrived as a copy. */
function identityOf(item: unknown): unknown {
  const id = nodeOf(item)?.read('id');
  return (id !== ABSENT && id) || item;
}
