/** Keeps one root and one Yjs type in write, whichever of them is written to, and when. */
import type * as Y from 'yjs';
import { atCommitEnd, inCommit } from '../../core/ports/commits';
import { attachGuard, type Edit } from '../../core/ports/edits';
import type { Node } from '../../core/ports/graph';
import { transaction } from '../../core/ports/taking-back';
import { runsUserCode } from '../../data/properties';
import { reasonOf } from '../../util/errors';
import { BoundType, BoundTypes, isGone, WalkFrom, type YType } from './bound-types';
import { countCopies, type Converter } from './convert';
import { encodedIn, writeToDocument, type DocumentWrite } from './document-writes';
import { Incoming } from './incoming';
import { Outgoing } from './outgoing';

const bindings = /* @__PURE__ */ new WeakMap<Y.Doc, Set<YjsBinding>>();

export class YjsBinding {
  readonly #boundTypes = new BoundTypes();
  readonly #outgoing: Outgoing;
  readonly #incoming: Incoming;
  readonly #doc: Y.Doc;
  /** Others' transactions that have begun, but whose changes are not noted yet. */
  readonly #unnoted = new Set<Y.Transaction>();
  #origin: unknown;
  #hasNews = false;
  /** Why the state is behind the document. While it is, local edits are refused. */
  #stalled: Error | undefined;
  readonly #errors: unknown[] = [];
  #planned: { edit: Edit; writes: DocumentWrite[] } | undefined;
  #detach: (() => void) | undefined;

  constructor(
    readonly root: Node,
    readonly type: YType,
    readonly converter: Converter,
  ) {
    this.#doc = type.doc!;
    this.#outgoing = new Outgoing(this.#boundTypes, converter, this.#isDue);
    this.#incoming = new Incoming(this.#boundTypes, converter, this.#outgoing);
  }

  start(): void {
    inCommit(() => {
      const others = bindings.get(this.#doc) ?? new Set();
      const bound = transaction(() => this.#join(others), { origin: this.#doc, external: true });
      bindings.set(this.#doc, others.add(this));
      this.#detach = attachGuard(this.root, { deep: true, guard: this.#guard, see: this.#see });
      this.#listen('on');
      const open = this.#doc._transaction;
      if (open) this.#unnoted.add(open);
      if (open) this.#doubtAll(bound);
      this.#send(false);
      atCommitEnd(this.#sync);
    });
  }

  readonly stop = (): void => {
    bindings.get(this.#doc)?.delete(this);
    this.#detach?.();
    this.#detach = undefined;
    this.#listen('off');
  };

  #join(others: Iterable<YjsBinding>): BoundType {
    const bound = this.#match();
    // Each would take the other's writes for news, and send them again for ever.
    for (const other of others) {
      if (!this.#covers(other) && !other.#covers(this)) continue;
      throw new TypeError(
        'bindYjs() has bound this state to this type already. Bind once, or unbind first.',
      );
    }
    return bound;
  }

  #covers({ root, type }: YjsBinding): boolean {
    const bound = this.#boundTypes.ofType(type);
    return !!bound?.live && bound.node === root;
  }

  #match(): BoundType {
    const { root, type, converter } = this;
    const kind = root.kind === 'instance' ? 'object' : root.kind;
    const isMap = type instanceof converter.YMap;
    if (isMap) this.#incoming.checkRoot(type, root);
    // Deleted items count too: a type that everyone has emptied is not new.
    if (isMap ? type._map.size > 0 : type._start) {
      const bound = converter.decodeAs(type, kind, new WalkFrom());
      this.#incoming.fill(root, bound, () => this.#boundTypes.enter(bound), true);
      return bound;
    }
    countCopies(root.target, new WalkFrom());
    const bound = new BoundType(kind, type, true, root);
    if (!isMap) bound.items = [];
    this.#boundTypes.enter(bound);
    this.#outgoing.refresh(bound);
    return bound;
  }

  readonly #guard = (edit: Edit): void => {
    if (edit.node === this.#incoming.muted) return;
    if (this.#stalled) {
      const message = `This write was refused, as the state is behind its document. ${this.#stalled.message}`;
      throw new Error(message, { cause: this.#stalled });
    }
    this.#planned = { edit, writes: this.#outgoing.plan(edit) };
  };

  readonly #see = (edit: Edit): void => {
    const planned = this.#planned;
    this.#planned = undefined;
    if (edit.node === this.#incoming.muted) return;
    const outgoing = this.#outgoing;
    atCommitEnd(this.#sync);
    if (edit.store) outgoing.add(planned?.edit === edit ? planned.writes : outgoing.plan(edit));
    if (edit.store && edit.node.kind !== 'instance') return;
    // A call or setter may have changed anything in its node, and a field what a getter gives.
    const key = 'key' in edit.change ? edit.change.key : undefined;
    for (const bound of [...this.#boundTypes.ofNode(edit.node)]) {
      if (bound.live && (!edit.store || runsUserCode(edit.node))) outgoing.refresh(bound, key);
    }
  };

  /** Runs as a commit ends, when no transaction can take back what is sent or received. */
  readonly #sync = (): void => {
    try {
      this.#send();
    } finally {
      // Observers may have made new writes. Those go first, in the run that they asked for.
      const isCurrent = this.#unnoted.size === 0 && this.#outgoing.writes.items.length === 0;
      if (this.#hasNews && isCurrent && this.#detach) this.#receive();
    }
  };

  /** What is no edit, as the first fill is not, must not have the origin that an UndoManager tracks. */
  #send(isEdit = true): void {
    const writes = this.#outgoing.writes.takeAll();
    if (writes.length === 0) return;
    const isJoining = this.#doc._transaction !== null;
    this.#doc.transact(
      (own) => {
        if (!isJoining) this.#unnoted.delete(own);
        writeToDocument(writes, this.#isAhead);
        // What the Yjs transaction says of these types is no longer all news to us.
        for (const write of writes) {
          if (isJoining || this.#isAhead(write.bound)) this.#incoming.doubt(write.bound);
          if (!isJoining) continue;
          for (const encoded of encodedIn(write)) this.#doubtAll(encoded);
        }
      },
      isEdit ? this.root.target : this.#doc,
    );
  }

  /** A transaction does not list changes to types that it made itself. */
  #doubtAll(encoded: unknown): void {
    if (encoded instanceof BoundType)
      encoded.forEach((bound) => bound.isShared && (this.#incoming.doubt(bound).all = true));
  }

  readonly #isAhead = (bound: BoundType): boolean => {
    for (const { changed } of this.#unnoted) if (changed.has(bound.stored as never)) return true;
    return this.#incoming.news.has(bound);
  };

  readonly #isDue = (bound: BoundType, name: string): boolean => {
    for (const { changed } of this.#unnoted)
      if (changed.get(bound.stored as never)?.has(name)) return true;
    return !!this.#incoming.news.get(bound)?.names.has(name);
  };

  #receive(): void {
    this.#hasNews = false;
    this.#stalled = undefined;
    try {
      if (isGone(this.type))
        throw new Error('The bound type was deleted. Bind the one in its place.');
      transaction(() => this.#incoming.apply(), { origin: this.#origin, external: true });
    } catch (cause) {
      const reason = reasonOf(cause);
      this.#stalled = new Error(`bindYjs() could not apply a change from the document: ${reason}`, {
        cause,
      });
      // The types that the splices list may be gone by the next try.
      for (const bound of [...this.#incoming.news.keys()]) this.#incoming.doubt(bound);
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
      !this.#incoming.note(ended) &&
      !isLost &&
      !mayMend &&
      (this.#stalled || this.#incoming.news.size === 0)
    )
      return;
    this.#hasNews = true;
    this.#origin = ended.origin ?? this.#doc;
  };

  /** Not sooner: until its observers are called, a Y.Array's index of positions is out of date. */
  readonly #onObserved = (): void => {
    if (!this.#hasNews) return;
    try {
      inCommit(() => atCommitEnd(this.#sync));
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
