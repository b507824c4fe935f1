import { weakly, type Weak } from '../util/weak';
import type { Consumer } from './consumer';
import type { Dependency } from './graph';
import { clock, Signal } from './signal';

/**
 * The signals that a run keeps in use. The references are weak because the registry below keeps
 * this list alive: a signal leads to the state, which may hold the computed, and so its run.
 */
type HeldSignals = Weak<Signal>[];

const release = (signals: HeldSignals): void =>
  signals.splice(0).forEach((ref) => ref.deref()?.release());
/** Releases the signals of a run that is garbage-collected without having been discarded. */
const abandoned =
  typeof FinalizationRegistry === 'function'
    ? /* @__PURE__ */ new FinalizationRegistry(release)
    : undefined;

/**
 * One run of a computed that is not linked into the graph: its outcome, and the version of each
 * thing that it read. Nothing that it read points back at it, so it is collected with its computed.
 * For the same reason it is never told of a change, and has to compare versions to find one.
 */
export class UnlinkedRun implements Consumer {
  outer: Consumer | undefined;
  outcome: unknown;
  readonly #versions = new Map<Dependency, unknown>();
  readonly #heldSignals: HeldSignals = [];
  /** The time on the clock when the run was last known to be valid. */
  #validAt = clock.now;

  depend(dependency: Dependency): void {
    if (this.#versions.has(dependency)) return;
    this.#versions.set(dependency, dependency.version());
    if (!(dependency instanceof Signal)) return;
    dependency.unlinkedRunCount++;
    if (this.#heldSignals.push(weakly(dependency)) === 1) {
      abandoned?.register(this, this.#heldSignals, this);
    }
  }

  dependencies(): Iterable<Dependency> {
    return this.#versions.keys();
  }

  isValid(): boolean {
    const { now } = clock;
    if (this.#validAt === now) return true;
    for (const [dependency, version] of this.#versions) {
      if (!Object.is(dependency.version(), version)) return false;
    }
    this.#validAt = now;
    return true;
  }

  discard(): void {
    abandoned?.unregister(this);
    release(this.#heldSignals);
  }
}
