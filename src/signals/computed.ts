import type { Link } from 'alien-signals/system';
import { catchUp } from '../core/ports/commits';
import { isTracking } from '../core/ports/reads';
import { backInTransaction, canRollBack } from '../core/ports/taking-back';
import { requireFunction } from '../util/errors';
import { activeConsumer, readAs, Subscriber, type Consumer } from './consumer';
import { DIRTY, MUTABLE, PENDING, updateIfStale, type Dependency } from './graph';
import { clock, Signal } from './signal';
import { UnlinkedRun } from './unlinked-run';

/** A value that is worked out when read, and kept until something that `fn` read changes. */
export function computed<T>(fn: () => T): { readonly value: T } {
  requireFunction('computed', fn);
  return new Computed<T>(new Derivation(fn));
}

/** The object that users get. It exposes `value` and nothing of the graph node behind it. */
class Computed<T> {
  readonly #derivation: Derivation;

  constructor(derivation: Derivation) {
    this.#derivation = derivation;
  }

  get value(): T {
    const outcome = this.#derivation.read();
    if (outcome instanceof Failure) throw outcome.error;
    return outcome as T;
  }
}

/** The outcome of a computed that has no value in the graph. */
const NONE = Symbol();

/** A thrown error, cached like a value so that it never unwinds through the graph's own code. */
class Failure {
  constructor(readonly error: unknown) {}
}

/**
 * The graph node behind a computed. It is linked into the graph only while an effect or watcher
 * depends on it. Otherwise it caches its outcome in an `UnlinkedRun`, so that it can be collected.
 * It does that in a transaction too, as the graph must not hold values that may be rolled back.
 */
class Derivation extends Subscriber implements Dependency {
  subs: Link | undefined;
  subsTail: Link | undefined;
  override flags = MUTABLE | DIRTY;
  lastUnlinkedRun = 0;
  #outcome: unknown = NONE;
  #unlinkedRun: UnlinkedRun | undefined;
  #running = false;

  constructor(readonly fn: () => unknown) {
    super();
  }

  /** Returns the current value or `Failure`, and makes whatever is tracking depend on it. */
  read(): unknown {
    // Inside a batch, a view that this depends on may not have updated its result yet.
    catchUp();
    if (this.#running) {
      // This is a cycle. A change to anything read on the way here may break it, so the reader has
      // to depend on all that the running consumers have read so far.
      for (let consumer = activeConsumer(); consumer; consumer = consumer.outer)
        trackSignals(consumer);
      return this.version();
    }
    // A stack overflow can cut an update short after its flags were cleared.
    if (this.#outcome === NONE) this.flags |= DIRTY;
    const consumer = activeConsumer();
    if (consumer instanceof Subscriber && (!canRollBack() || this.#isClean())) {
      consumer.depend(this);
      return this.#outcome;
    }
    const outcome = this.version();
    if (consumer instanceof UnlinkedRun) consumer.depend(this);
    // The reader is a view, which knows nothing of computeds, or a subscriber in a transaction,
    // which must not link this one. Either depends directly on the signals behind it instead.
    else if (isTracking()) trackSignals(this.latestConsumer());
    return outcome;
  }

  track(): void {
    this.read();
  }

  /** The outcome serves as the version, so a rerun that gives the same value is no change. */
  version(): unknown {
    if (this.#running) {
      return new Failure(new Error('A computed read its own value. Break the cycle.'));
    }
    // A view's first run steps out of the open transaction. The computed may be read again after a
    // rollback, so it has to run inside the transaction all the same.
    return backInTransaction(this.#currentOutcome);
  }

  readonly #currentOutcome = (): unknown => {
    if (this.subs && !canRollBack()) updateIfStale(this);
    else if (!this.#isClean()) return this.#validRun().outcome;
    return this.#outcome;
  };

  /** The consumer that lists the dependencies of the latest value: this, or its unlinked run. */
  latestConsumer(): Consumer {
    return this.#isClean() ? this : (this.#unlinkedRun ?? this);
  }

  update(): boolean {
    const [before, run] = [this.#outcome, this.#unlinkedRun];
    this.#outcome = NONE;
    this.#outcome = this.collect(() => (run ? this.#adoptRun(run) : this.#callFn()), MUTABLE);
    this.#unlinkedRun = undefined;
    run?.discard();
    return !Object.is(before, this.#outcome);
  }

  unwatched(): void {
    this.flags = MUTABLE | DIRTY;
    this.#outcome = NONE;
    this.unlinkAll();
    // The signals that it let go of may be removed, and edits to their state would then not advance
    // the clock. Advancing it now makes each unlinked run that read this computed check it again.
    clock.now++;
  }

  #isClean(): boolean {
    return !(this.flags & (DIRTY | PENDING)) && this.#outcome !== NONE;
  }

  /**
   * If the run is still valid, links to what it read and reuses its outcome without calling `fn`.
   */
  #adoptRun(run: UnlinkedRun): unknown {
    if (!run.isValid()) return this.#callFn();
    run.passOnTo(this);
    return run.outcome;
  }

  #validRun(): UnlinkedRun {
    const last = this.#unlinkedRun;
    if (last?.isValid()) return last;
    const run = new UnlinkedRun();
    run.outcome = readAs(run, () => this.#callFn());
    run.discardWhenCollected();
    // The old run is discarded last, so that the signals that both runs read keep their taps.
    last?.discard();
    return (this.#unlinkedRun = run);
  }

  #callFn(): unknown {
    const { fn } = this;
    this.#running = true;
    try {
      return fn();
    } catch (error) {
      return new Failure(error);
    } finally {
      this.#running = false;
    }
  }
}

/** Reports to the read hook all the state that `consumer` depends on, through any computeds. */
function trackSignals(consumer: Consumer): void {
  const found = new Set(consumer.dependencies());
  for (const dependency of found) {
    if (dependency instanceof Signal) dependency.track();
    else
      for (const inner of (dependency as Derivation).latestConsumer().dependencies())
        found.add(inner);
  }
}
