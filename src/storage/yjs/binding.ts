/**
 * Keeps one root and one Yjs type equal. It listens to both sides, and decides when `Outgoing`
 * sends local edits and when `Incoming` applies the document's changes.
 */
import type * as Y from 'yjs';
import { atCommitEnd, inCommit } from '../../core/ports/commits';
import type { Edit } from '../../core/ports/edits';
import type { Node } from '../../core/ports/graph';
import { transaction } from '../../core/ports/taking-back';
import { runsUserCode } from '../../data/properties';
import { attachDataTap, bringIn, type DataTap } from '../../data/roles';
import { reasonOf } from '../../util/errors';
import { BoundType, BoundTypes, isGone, WalkFrom, type YType } from './bound-types';
import { countCopies, type Converter } from './convert';
import { encodedIn, writeToDocument } from './document-writes';
import { Incoming } from './incoming';
import { Outgoing } from './outgoing';
import type { PlannedWrite } from './write-planner';

const bindings = /* @__PURE__ */ new WeakMap<Y.Doc, Set<YjsBinding>>();

export class YjsBinding {
  readonly #boundTypes = new BoundTypes();
  readonly #outgoing: Outgoing;
  readonly #incoming: Incoming;
  readonly #doc: Y.Doc;
  /** Yjs transactions of others that have begun, but whose changes `Incoming` has not noted yet. */
  readonly #unnoted = new Set<Y.Transaction>();
  #origin: unknown;
  #hasIncoming = false;
  /** Why the state is behind the document. While it is, local edits are refused. */
  #stallError: Error | undefined;
  readonly #errors: unknown[] = [];
  /** The writes that `#guard` worked out for an edit, which `#see` queues once it is stored. */
  #planned: { edit: Edit; writes: PlannedWrite[] } | undefined;
  #detach: (() => void) | undefined;

  constructor(
    readonly root: Node,
    readonly type: YType,
    readonly converter: Converter,
  ) {
    this.#doc = type.doc!;
    this.#outgoing = new Outgoing(this.#boundTypes, converter, this.#hasIncomingAt);
    this.#incoming = new Incoming(this.#boundTypes, converter, this.#outgoing);
  }

  start(): void {
    inCommit(() => {
      const others = bindings.get(this.#doc) ?? new Set();
      const bound = transaction(() => this.#matchUnlessBound(others), {
        origin: this.#doc,
        external: true,
      });
      bindings.set(this.#doc, others.add(this));
      this.#detach = attachDataTap(this.root, this.#tap);
      this.#listen('on');
      const open = this.#doc._transaction;
      if (open) {
        this.#unnoted.add(open);
        this.#markAllForComparison(bound);
      }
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

  #matchUnlessBound(others: Iterable<YjsBinding>): BoundType {
    const bound = this.#match();
    // Two bindings of the same state and type would each take the other's writes for remote
    // changes, and send them again for ever.
    for (const other of others) {
      if (!this.#covers(other) && !other.#covers(this)) continue;
      throw new TypeError(
        'bindYjs() has bound this state to this type already. Bind once, or unbind first.',
      );
    }
    return bound;
  }

  /** Whether this binding already ties the other's root to the other's type, at any depth. */
  #covers({ root, type }: YjsBinding): boolean {
    const bound = this.#boundTypes.ofType(type);
    return !!bound?.live && bound.node === root;
  }

  /**
   * Makes the two sides equal at the start: from the type if it has ever had content, and otherwise
   * from the state.
   */
  #match(): BoundType {
    const { root, type, converter } = this;
    const kind = root.kind === 'instance' ? 'object' : root.kind;
    const isMap = type instanceof converter.YMap;
    if (isMap) this.#incoming.checkRoot(type, root);
    // Deleted items count too: a type that everyone has emptied is not new.
    if (isMap ? type._map.size > 0 : type._start) {
      const bound = converter.decodeAs(type, kind, new WalkFrom());
      this.#incoming.fill(root, bound, true);
      return bound;
    }
    countCopies(root.target, new WalkFrom());
    const bound = new BoundType(kind, type, true, root);
    if (!isMap) bound.items = [];
    this.#boundTypes.enter(bound);
    this.#outgoing.sendDifferences(bound);
    return bound;
  }

  readonly #guard = (edit: Edit): void => {
    if (edit.node === this.#incoming.muted) return;
    if (this.#stallError) {
      const message = `This write was refused, as the state is behind its document. ${this.#stallError.message}`;
      throw new Error(message, { cause: this.#stallError });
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
    // A call or a setter may have changed anything in its node, and a write to a field may change
    // what a getter returns. In those cases the whole node is compared with the document.
    const key = 'key' in edit.change ? edit.change.key : undefined;
    for (const bound of [...this.#boundTypes.ofNode(edit.node)]) {
      if (bound.live && (!edit.store || runsUserCode(edit.node)))
        outgoing.sendDifferences(bound, key);
    }
  };

  readonly #tap: DataTap = { guard: this.#guard, see: this.#see };

  /** Runs as a commit ends, when no transaction can take back what is sent or received. */
  readonly #sync = (): void => {
    try {
      this.#send();
    } finally {
      // Yjs observers may have edited the state during the send. Those writes have to be sent
      // before anything is received, and they have scheduled another run of this function.
      const isCurrent = this.#unnoted.size === 0 && this.#outgoing.writes.items.length === 0;
      if (this.#hasIncoming && isCurrent && this.#detach) this.#receive();
    }
  };

  /**
   * Writes the queue to the document in one Yjs transaction. The origin is the root, which a
   * Y.UndoManager may track. What must not be undone, such as the first fill, passes `isEdit` as
   * false and gets the document as its origin.
   */
  #send(isEdit = true): void {
    const writes = this.#outgoing.writes.takeAll();
    if (writes.length === 0) return;
    const isNested = this.#doc._transaction !== null;
    this.#doc.transact(
      (own) => {
        if (!isNested) this.#unnoted.delete(own);
        writeToDocument(writes, this.#isAhead);
        // If our writes share a transaction with someone else's, or cross changes that are not
        // applied yet, the transaction no longer tells what the state lacks. Such types have to be
        // compared.
        for (const write of writes) {
          if (isNested || this.#isAhead(write.bound)) this.#incoming.markForComparison(write.bound);
          if (!isNested) continue;
          for (const encoded of encodedIn(write)) this.#markAllForComparison(encoded);
        }
      },
      isEdit ? this.root.target : this.#doc,
    );
  }

  /**
   * Has every type from `encoded` down compared in full, because a Yjs transaction does not list
   * changes to the types that it created itself.
   */
  #markAllForComparison(encoded: unknown): void {
    if (encoded instanceof BoundType)
      encoded.forEach(
        (bound) => bound.isYType && (this.#incoming.markForComparison(bound).all = true),
      );
  }

  /** Whether the Yjs type has changes that the state has not received yet. */
  readonly #isAhead = (bound: BoundType): boolean => {
    for (const { changed } of this.#unnoted) if (changed.has(bound.stored as never)) return true;
    return this.#incoming.pending.has(bound);
  };

  readonly #hasIncomingAt = (bound: BoundType, name: string): boolean => {
    for (const { changed } of this.#unnoted)
      if (changed.get(bound.stored as never)?.has(name)) return true;
    return !!this.#incoming.pending.get(bound)?.names.has(name);
  };

  #receive(): void {
    this.#hasIncoming = false;
    this.#stallError = undefined;
    try {
      if (isGone(this.type))
        throw new Error('The bound type was deleted. Bind the one in its place.');
      const tag = { origin: this.#origin, external: true };
      bringIn(this.root, () => this.#incoming.apply(), tag, this.#tap);
    } catch (cause) {
      const reason = reasonOf(cause);
      this.#stallError = new Error(
        `bindYjs() could not apply a change from the document: ${reason}`,
        {
          cause,
        },
      );
      // The noted splices may insert types that are deleted by the next try, so that try compares.
      for (const bound of [...this.#incoming.pending.keys()])
        this.#incoming.markForComparison(bound);
      throw this.#stallError;
    }
    this.#send();
  }

  /**
   * Listens to the document's transactions. `observeDeep` would work too, but Yjs computes a path
   * for each of its events, which takes O(n).
   */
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
    const wasJustDeleted = isGone(this.type) && !this.#stallError;
    // A stalled binding tries again after any change to the document, as the repair may be inside a
    // type that it failed to decode and so does not know.
    const mayBeRepaired = !!this.#stallError && ended.changed.size > 0 && !isGone(this.type);
    if (
      !this.#incoming.note(ended) &&
      !wasJustDeleted &&
      !mayBeRepaired &&
      (this.#stallError || this.#incoming.pending.size === 0)
    )
      return;
    this.#hasIncoming = true;
    this.#origin = ended.origin ?? this.#doc;
  };

  /**
   * Incoming changes are applied only now, because a Y.Array's cache of positions is out of date
   * until its observers have been called.
   */
  readonly #onObserved = (): void => {
    if (!this.#hasIncoming) return;
    try {
      inCommit(() => atCommitEnd(this.#sync));
    } catch (error) {
      this.#errors.push(error);
    }
  };

  /**
   * Errors are thrown only now, as throwing earlier would stop Yjs from calling its other
   * listeners.
   */
  readonly #onIdle = (): void => {
    if (this.#errors.length === 0) return;
    const errors = this.#errors.splice(0);
    throw errors.length === 1
      ? errors[0]
      : new AggregateError(errors, 'Several changes from Yjs failed.');
  };
}
