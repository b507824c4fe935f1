/** Keeps one root and one Yjs type in step, whichever of them is written to, and when. */
import type * as Y from 'yjs';
import { inCommit, settle } from '../../core/commit';
import type { Edit } from '../../core/edit';
import { journal } from '../../core/journal';
import type { Node } from '../../core/node';
import { attachGuard } from '../../core/rollback';
import { transaction } from '../../core/transaction';
import { reasonOf } from '../reason';
import { countCopies, type Converter } from './convert';
import { Inbox } from './inbox';
import { Outbox } from './outbox';
import { perform, slotsOf, type Step } from './steps';
import { isGone, Twin, Twins, WalkFrom, type YType } from './twin';

const bindings = /* @__PURE__ */ new WeakMap<Y.Doc, Set<Binding>>();

export class Binding {
  readonly #twins = new Twins();
  readonly #outbox: Outbox;
  readonly #inbox: Inbox;
  readonly #doc: Y.Doc;
  /** Others' transactions that have begun, but whose changes are not noted yet. */
  readonly #unnoted = new Set<Y.Transaction>();
  #origin: unknown;
  #hasNews = false;
  /** Why the state is behind the document. While it is, local edits are refused. */
  #stalled: Error | undefined;
  readonly #errors: unknown[] = [];
  #planned: { edit: Edit; steps: Step[] } | undefined;
  #detach: (() => void) | undefined;

  constructor(
    readonly root: Node,
    readonly type: YType,
    readonly converter: Converter,
  ) {
    this.#doc = type.doc!;
    this.#outbox = new Outbox(this.#twins, converter, this.#isDue);
    this.#inbox = new Inbox(this.#twins, converter, this.#outbox);
  }

  start(): void {
    inCommit(() => {
      const others = bindings.get(this.#doc) ?? new Set();
      const twin = transaction(() => this.#join(others), { origin: this.#doc, external: true });
      bindings.set(this.#doc, others.add(this));
      this.#detach = attachGuard(this.root, { deep: true, guard: this.#guard, see: this.#see });
      this.#listen('on');
      const open = this.#doc._transaction;
      if (open) this.#unnoted.add(open);
      if (open) this.#doubtAll(twin);
      this.#send(false);
      settle(this.#sync);
    });
  }

  readonly stop = (): void => {
    bindings.get(this.#doc)?.delete(this);
    this.#detach?.();
    this.#detach = undefined;
    this.#listen('off');
  };

  #join(others: Iterable<Binding>): Twin {
    const twin = this.#match();
    // Each would take the other's writes for news, and send them again for ever.
    for (const other of others) {
      if (!this.#covers(other) && !other.#covers(this)) continue;
      throw new TypeError(
        'bindYjs() has bound this state to this type already. Bind once, or unbind first.',
      );
    }
    return twin;
  }

  #covers({ root, type }: Binding): boolean {
    const twin = this.#twins.ofType(type);
    return !!twin?.live && twin.node === root;
  }

  #match(): Twin {
    const { root, type, converter } = this;
    const kind = root.kind === 'instance' ? 'object' : root.kind;
    const isMap = type instanceof converter.YMap;
    if (isMap) this.#inbox.checkRoot(type, root);
    // Deleted items count too: a type that everyone has emptied is not new.
    if (isMap ? type._map.size > 0 : type._start) {
      const twin = converter.decodeAs(type, kind, new WalkFrom());
      this.#inbox.fill(root, twin, () => this.#twins.enter(twin), true);
      return twin;
    }
    countCopies(root.target, new WalkFrom());
    const twin = new Twin(kind, type, true, root);
    if (!isMap) twin.items = [];
    this.#twins.enter(twin);
    this.#outbox.refresh(twin);
    return twin;
  }

  readonly #guard = (edit: Edit): void => {
    if (edit.node === this.#inbox.muted) return;
    if (this.#stalled) {
      const message = `This write was refused, as the state is behind its document. ${this.#stalled.message}`;
      throw new Error(message, { cause: this.#stalled });
    }
    this.#planned = { edit, steps: this.#outbox.plan(edit) };
  };

  readonly #see = (edit: Edit): void => {
    const planned = this.#planned;
    this.#planned = undefined;
    if (journal.rollingBack || edit.detail?.undo || edit.node === this.#inbox.muted) return;
    const outbox = this.#outbox;
    settle(this.#sync);
    if (edit.store) outbox.add(planned?.edit === edit ? planned.steps : outbox.plan(edit));
    if (edit.store && edit.node.kind !== 'instance') return;
    // A call or setter may have changed anything in its node, and a field what a getter gives.
    const key = 'key' in edit.change ? edit.change.key : undefined;
    for (const twin of [...this.#twins.ofNode(edit.node)]) {
      if (twin.live && (!edit.store || Outbox.runsUserCode(twin))) outbox.refresh(twin, key);
    }
  };

  /** Runs as a commit ends, when no transaction can take back what is sent or received. */
  readonly #sync = (): void => {
    try {
      this.#send();
    } finally {
      // Observers may have made new steps. Those go first, in the run that they asked for.
      const isCurrent = this.#unnoted.size === 0 && this.#outbox.steps.length === 0;
      if (this.#hasNews && isCurrent && this.#detach) this.#receive();
    }
  };

  /** What is no edit, as the first fill is not, must not have the origin that an UndoManager tracks. */
  #send(isEdit = true): void {
    const { steps } = this.#outbox;
    if (steps.length === 0) return;
    this.#outbox.steps = [];
    const isJoining = this.#doc._transaction !== null;
    this.#doc.transact(
      (own) => {
        if (!isJoining) this.#unnoted.delete(own);
        perform(steps, this.#isAhead);
        // What the Yjs transaction says of these types is no longer all news to us.
        for (const step of steps) {
          if (isJoining || this.#isAhead(step.twin)) this.#inbox.doubt(step.twin);
          if (!isJoining) continue;
          for (const slot of slotsOf(step)) this.#doubtAll(slot);
        }
      },
      isEdit ? this.root.target : this.#doc,
    );
  }

  /** A transaction does not list changes to types that it made itself. */
  #doubtAll(slot: unknown): void {
    if (slot instanceof Twin)
      slot.forEach((twin) => twin.isShared && (this.#inbox.doubt(twin).all = true));
  }

  readonly #isAhead = (twin: Twin): boolean => {
    for (const { changed } of this.#unnoted) if (changed.has(twin.stored as never)) return true;
    return this.#inbox.news.has(twin);
  };

  readonly #isDue = (twin: Twin, name: string): boolean => {
    for (const { changed } of this.#unnoted)
      if (changed.get(twin.stored as never)?.has(name)) return true;
    return !!this.#inbox.news.get(twin)?.names.has(name);
  };

  #receive(): void {
    this.#hasNews = false;
    this.#stalled = undefined;
    try {
      if (isGone(this.type))
        throw new Error('The bound type was deleted. Bind the one in its place.');
      transaction(() => this.#inbox.apply(), { origin: this.#origin, external: true });
    } catch (cause) {
      const reason = reasonOf(cause);
      this.#stalled = new Error(`bindYjs() could not apply a change from the document: ${reason}`, {
        cause,
      });
      // The types that the splices list may be gone by the next try.
      for (const twin of [...this.#inbox.news.keys()]) this.#inbox.doubt(twin);
      throw this.#stalled;
    }
    this.#send();
  }

  /** Deep observers would do, but Yjs works out a path for each of their events, in O(n). */
  #listen(method: 'on' | 'off'): void {
    this.#doc[method]('beforeTransaction', this.#onBegin);
    this.#doc[method]('beforeObserverCalls', this.#onChanged);
    this.#doc[method]('afterTransaction', this.#onObserved);
    this.#doc[method]('afterAllTransactions', this.#onIdle);
    this.#doc[method]('destroy', this.stop);
  }

  readonly #onBegin = (begun: Y.Transaction): void => void this.#unnoted.add(begun);

  readonly #onChanged = (ended: Y.Transaction): void => {
    if (!this.#unnoted.delete(ended)) return;
    const isLost = isGone(this.type) && !this.#stalled;
    // A stalled binding tries again at any change, as the repair may lie in a type that it never took.
    const mayMend = !!this.#stalled && ended.changed.size > 0 && !isGone(this.type);
    if (
      !this.#inbox.note(ended) &&
      !isLost &&
      !mayMend &&
      (this.#stalled || this.#inbox.news.size === 0)
    )
      return;
    this.#hasNews = true;
    this.#origin = ended.origin ?? this.#doc;
  };

  /** Not sooner: until its observers are called, a Y.Array's index of positions is out of date. */
  readonly #onObserved = (): void => {
    if (!this.#hasNews) return;
    try {
      inCommit(() => settle(this.#sync));
    } catch (error) {
      this.#errors.push(error);
    }
  };

  /** Throwing sooner would keep the transaction from Yjs's other listeners. */
  readonly #onIdle = (): void => {
    if (this.#errors.length === 0) return;
    const errors = this.#errors.splice(0);
    throw errors.length === 1
      ? errors[0]
      : new AggregateError(errors, 'Several changes from Yjs failed.');
  };
}
