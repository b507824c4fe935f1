/** Goes round the state in the background, and warns of what is unheard or cannot be meant. */
import { plainKind } from '../collections/builtins';
import { attachTap, type Edit } from '../core/ports/edits';
import { nodeOf, selfAndAncestors, type Node } from '../core/ports/graph';
import { hasFieldsOnly } from '../data/fields';
import { describe } from '../util/errors';
import { formatPath } from '../util/pointer';
import { ABSENT, isObject } from '../util/values';
import { HeardCopies } from './heard-copies';
import { UnobservedValues } from './unobserved';

const MILLISECONDS_BETWEEN_LOOKS = 250;
/** A round of a large state is spread over several looks, so that none holds the page up. */
const NODES_PER_LOOK = 2000;

/** A node, and the way by which a round has come to it. */
interface Visit {
  readonly node: Node;
  readonly cameFrom?: Visit;
  readonly key?: unknown;
}

/** Returns the function that stops watching. */
export function watchForMistakes(root: Node): () => void {
  const watcher = new MistakeWatcher(root);
  const see = (edit: Edit): void => watcher.noteEdit(edit);
  const detach = attachTap(root, { deep: true, see, seeRollback: see });
  const timer = setInterval(() => watcher.look(NODES_PER_LOOK), MILLISECONDS_BETWEEN_LOOKS);
  // It must not keep a process alive.
  timer.unref?.();
  watcher.look(NODES_PER_LOOK);
  return () => {
    clearInterval(timer);
    detach();
  };
}

class MistakeWatcher {
  readonly #unobserved = new UnobservedValues();
  readonly #copies: HeardCopies;
  readonly #warned = new Set<string>();
  /** What is left of the round, and what it has met. */
  #toVisit: Visit[] = [];
  #met = new WeakSet<Node>();

  constructor(readonly root: Node) {
    this.#copies = new HeardCopies(root, this.#unobserved.compare);
  }

  noteEdit(edit: Edit): void {
    this.#copies.follow(edit);
  }

  look(count: number): void {
    if (this.#toVisit.length === 0) {
      this.#toVisit = [{ node: this.root }];
      this.#met = new WeakSet();
    }
    for (let done = 0; done < count && this.#toVisit.length > 0; done++)
      this.#check(this.#toVisit.pop()!);
  }

  #check(visit: Visit): void {
    const { node } = visit;
    // It goes depth first, and so meets each cycle as a way back to a node that it has come by.
    if (this.#met.has(node) || !holds(this.root, node)) return;
    this.#met.add(node);
    const unheardKey = this.#copies.unheardKeyOf(node);
    if (unheardKey !== ABSENT) {
      this.#warn(
        visit,
        unheardKey,
        'was changed through a reference from before it was stored, so nothing heard it.',
        'Read the object back from the state before you write to it, or make it with observe().',
      );
    }
    if (node.derived && node !== this.root) return;
    const children: Visit[] = [];
    node.forEach((value, key) => {
      if (!isObject(value) || node.roles?.pointsAt(key, value)) return;
      const child = nodeOf(value);
      if (!child) this.#checkUnobserved(visit, key, value);
      else if (!this.#met.has(child)) children.push({ node: child, cameFrom: visit, key });
      else this.#checkCycle({ node: child, cameFrom: visit, key });
    });
    // The first child is visited first, so that a warning names the first of several like places.
    while (children.length > 0) this.#toVisit.push(children.pop()!);
  }

  /** `closing` leads to a node that the round has met before. */
  #checkCycle(closing: Visit): void {
    const steps = [closing];
    let at = closing.cameFrom;
    for (; at && at.node !== closing.node; at = at.cameFrom) steps.push(at);
    if (!at || !holds(closing.node, closing.cameFrom!.node)) return;
    // The round may have entered the cycle by a selection. A list and its items are no back-pointers.
    const isPointer = ({ node, cameFrom }: Visit): boolean =>
      hasFieldsOnly(node.kind) && hasFieldsOnly(cameFrom!.node.kind);
    const { node, cameFrom, key } = steps.find(isPointer) ?? closing;
    this.#warn(
      cameFrom!,
      key,
      `points back at ${describe(node.target)} that holds it, so it counts as owning that too.`,
      'In model(), give the field the role ignored if it never changes, and else ref.',
    );
  }

  #checkUnobserved(visit: Visit, key: unknown, value: object): void {
    if (!this.#unobserved.hasChanged(value)) return;
    const remedy = plainKind(value)
      ? 'Pass it through observe() before you store it'
      : 'Call hookSetters(this) in its constructor';
    this.#warn(
      visit,
      key,
      `holds ${describe(value)} that has changed but is not observed, so nothing heard it.`,
      `${remedy}, or mark it with opaque() if that is meant.`,
    );
  }

  /** The same field of all rows of a collection counts as one place. */
  #warn(visit: Visit, key: unknown, problem: string, remedy: string): void {
    const path: unknown[] = [];
    const place: unknown[] = [];
    for (let at: Visit | undefined = visit, below = key; at; below = at.key, at = at.cameFrom) {
      path.unshift(below);
      const isRowId = String(nodeOf(at.node.read(below))?.read('id')) === below;
      place.unshift(hasFieldsOnly(at.node.kind) && !isRowId ? below : '*');
    }
    const id = `${formatPath(place)} ${problem}`;
    if (this.#warned.has(id)) return;
    this.#warned.add(id);
    // eslint-disable-next-line no-console -- warning is what it is for
    console.warn(`notifying: ${formatPath(path)} ${problem} ${remedy}`);
  }
}

/** Asked afresh, as the state may have been rearranged since the round came by. */
function holds(ancestor: Node, node: Node): boolean {
  for (const each of selfAndAncestors(node)) if (each === ancestor) return true;
  return false;
}
