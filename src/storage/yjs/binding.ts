/**
 * Keeps one root and one Yjs type equal. It listens to both sides, and decides when `Outgoing`
 * sends local edits and when `Incoming` applies the document's changes.
 */
import type * as Y from 'yjs';
import { atCommitEnd, inCommit, inTaggedCommit } from '../../core/ports/commits';
import type { Edit } from '../../core/ports/edits';
import type { Node } from '../../core/ports/graph';
import { withoutTracking } from '../../core/ports/reads';
import { transaction } from '../../core/ports/taking-back';
import { hasFieldsOnly } from '../../data/fields';
import { runsUserCode } from '../../data/properties';
import { attachDataTap, bringIn, type DataTap } from '../../data/roles';
import { reasonOf } from '../../util/errors';
import { logError } from '../log-error';
import type { WaitingEdits } from '../waiting-edits';
import { BoundType, BoundTypes, isGone, type YType } from './bound-types';
import type { Converter } from './convert';
import { encodedIn, writeToDocument } from './document-writes';
import { matchFirst } from './first-match';
import { Incoming } from './incoming';
import { Outgoing } from './outgoing';
import { PassThrough } from './pass-through';
import { adoptCopies, resendHolder } from './renewal';
import type { PlannedWrite } from './write-planner';

export interface BindingOptions {
  /** Whether keys of the root that the document lacks keep their defaults. */
  readonly keepDefaults?: boolean;
  /** Gets edits that had to be dropped, and changes from the document that could not be applied. */
  onError?(error: unknown): void;
}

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
    readonly options: BindingOptions,
  ) {
    this.#doc = type.doc!;
    this.#outgoing = new Outgoing(this.#boundTypes, converter, this.#hasIncomingAt);
    this.#incoming = new Incoming(this.#boundTypes, converter, this.#outgoing);
  }

  /** `edits` were made before the type's content arrived, and go on top of it. */
  start(edits?: WaitingEdits): this {
    try {
      this.root.pickUpFields();
      withoutTracking(() =>
        inTaggedCommit(() => this.#start(edits), { origin: this.#doc, external: true }),
      );
    } catch (error) {
      // A binding that began by itself has no caller who could mend a listener and try again.
      if (!(edits && this.#detach)) this.stop();
      throw error;
    }
    return this;
  }

  #start(edits: WaitingEdits | undefined): void {
    const { root, type, converter, options } = this;
    const others = bindings.get(this.#doc) ?? new Set();
    const keepsDefaults = !!options.keepDefaults && hasFieldsOnly(root.kind);
    const [bound, replay] = transaction(() => {
      const match = matchFirst(root, type, this.#incoming, this.#outgoing, keepsDefaults, edits);
      // Two bindings of the same state and type would each take the other's writes for remote
      // changes, and send them again for ever.
      if ([...others].some((other) => this.#covers(other) || other.#covers(this))) {
        throw new TypeError(
          'bindYjs() has bound this state to this type already. Bind once, or unbind first.',
        );
      }
      return match;
    });
    bindings.set(this.#doc, others.add(this));
    this.#detach = attachDataTap(root, this.#tap);
    this.#listen('on');
    const open = this.#doc._transaction;
    if (open) {
      this.#unnoted.add(open);
      this.#markAllForComparison(bound);
    }
    const { writes, defaults } = this.#outgoing;
    this.#send(false, keepsDefaults ? defaults.holdBack(writes.takeAll(), converter) : undefined);
    atCommitEnd(this.#sync);
    const dropped = replay?.();
    if (dropped) queueMicrotask(() => (options.onError ?? logError)(dropped));
  }

  readonly stop = (): void => {
    bindings.get(this.#doc)?.delete(this);
    this.#detach?.();
    this.#detach = undefined;
    this.#listen('off');
  };

  /** Whether this binding already ties the other's root to the other's type, at any depth. */
  #covers({ root, type }: YjsBinding): boolean {
    const bound = this.#boundTypes.ofType(type);
    return !!bound?.live && bound.node === root;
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
  #send(isEdit = true, queued = this.#outgoing.writes.takeAll()): void {
    const { defaults } = this.#outgoing;
    const writes = defaults.size > 0 ? defaults.addTo(queued) : queued;
    if (writes.length === 0) return;
    const passThrough = new PassThrough(this.converter);
    const isNested = this.#doc._transaction !== null;
    this.#doc.transact(
      (own) => {
        if (!isNested) this.#unnoted.delete(own);
        writeToDocument(writes, this.#isAhead, passThrough);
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
    adoptCopies(passThrough.copied, this.#incoming, (type) =>
      Array.from(bindings.get(type.doc!) ?? [], (binding) =>
        binding.#boundTypes.ofType(type.parent!),
      ),
    );
    for (const type of passThrough.removed)
      if (resendHolder(type, this.#boundTypes, this.#outgoing)) atCommitEnd(this.#sync);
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
    const { onError } = this.options;
    if (onError) return errors.forEach((error) => onError(error));
    throw errors.length === 1
      ? errors[0]
      : new AggregateError(errors, 'Several changes from Yjs failed.');
  };
}
