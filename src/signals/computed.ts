import type { Link } from 'alien-signals/system';
import { catchUp } from '../core/ports/commits';
import { isTracking } from '../core/ports/reads';
import { backInTransaction, canRollBack } from '../core/ports/taking-back';
import { requireFunction } from '../util/errors';
import { activeConsumer, readAs, Subscriber, type Consumer } from './consumer';
import { DIRTY, MUTABLE, PENDING, refresh, type Dependency } from './graph';
import { clock, Signal } from './signal';
import { UnlinkedRun } from './unlinked-run';

/** A value that is worked out when read, and kept until something that `fn` read changes. */
export function computed<T>(fn: () => T): { readonly value: T } {
  requireFunction('computed', fn);
  return new Computed<T>(new Derivation(fn));
}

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

const NONE = Symbol();

/** An error is kept like a value, so that it never unwinds through the graph. */
class Failure {
  constructor(readonly error: unknown) {}
}

/**
 * It is in the graph only while an effect depends on it. Otherwise it works from a run, as it
 * does in a transaction, whose writes must leave the graph's values alone until they are kept.
 */
class Derivation extends Subscriber implements Dependency {
  subs: Link | undefined;
  subsTail: Link | undefined;
  override flags = MUTABLE | DIRTY;
  #outcome: unknown = NONE;
  #unlinkedRun: UnlinkedRun | undefined;
  #running = false;

  constructor(readonly fn: () => unknown) {
    super();
  }

  read(): unknown {
    // Inside a batch, a view that this depends on may have yet to write.
    catchUp();
    if (this.#running) {
      // The cycle may be gone once anything that led into it has changed.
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
    // A view knows nothing of computeds, and a transaction may not link one.
    else if (isTracking()) trackSignals(this.current());
    return outcome;
  }

  track(): void {
    this.read();
  }

  version(): unknown {
    if (this.#running) {
      return new Failure(new Error('A computed read its own value. Break the cycle.'));
    }
    // A view that is being built steps out of the transaction, but the computed outlives that.
    return backInTransaction(this.#catchUp);
  }

  readonly #catchUp = (): unknown => {
    if (this.subs && !canRollBack()) refresh(this);
    else if (!this.#isClean()) return this.#validRun().outcome;
    return this.#outcome;
  };

  /** Whichever of the two holds what the latest value was worked out from. */
  current(): Consumer {
    return this.#isClean() ? this : (this.#unlinkedRun ?? this);
  }

  update(): boolean {
    const [before, run] = [this.#outcome, this.#unlinkedRun];
    this.#outcome = NONE;
    this.#outcome = this.collect(() => (run ? this.#takeOver(run) : this.#run()), MUTABLE);
    this.#unlinkedRun = undefined;
    run?.discard();
    return !Object.is(before, this.#outcome);
  }

  unwatched(): void {
    this.flags = MUTABLE | DIRTY;
    this.#outcome = NONE;
    this.forget();
    // Its sources may stop counting, so a run that lists it has to ask it again.
    clock.now++;
  }

  #isClean(): boolean {
    return !(this.flags & (DIRTY | PENDING)) && this.#outcome !== NONE;
  }

  #takeOver(run: UnlinkedRun): unknown {
    if (!run.isValid()) return this.#run();
    for (const dependency of run.dependencies()) dependency.track();
    return run.outcome;
  }

  #validRun(): UnlinkedRun {
    const last = this.#unlinkedRun;
    if (last?.isValid()) return last;
    const run = new UnlinkedRun();
    run.outcome = readAs(run, () => this.#run());
    // Only now, so that a tap that is still needed stays on.
    last?.discard();
    return (this.#unlinkedRun = run);
  }

  #run(): unknown {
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
    else for (const inner of (dependency as Derivation).current().dependencies()) found.add(inner);
  }
}
