import { weakly, type Weak } from '../util/weak';
import type { Consumer, Subscriber } from './consumer';
import type { Dependency } from './graph';
import { clock, Signal } from './signal';

/**
 * Releases the signals of a run that is garbage-collected without having been discarded. It holds
 * them weakly: a signal leads to the state, which may hold the computed, and so its run.
 */
const abandoned =
  typeof FinalizationRegistry === 'function'
    ? /* @__PURE__ */ new FinalizationRegistry((signals: Weak<Signal>[]) =>
        signals.forEach((signal) => signal.deref()?.release()),
      )
    : undefined;

let runCount = 0;

/**
 * One run of a computed that is not linked into the graph: its outcome, and the version of each
 * thing that it read. Nothing that it read points back at it, so it is collected with its computed.
 * For the same reason it is never told of a change, and has to compare versions to find one.
 */
export class UnlinkedRun implements Consumer {
  outer: Consumer | undefined;
  outcome: unknown;
  readonly #id = ++runCount;
  /** One may be listed twice, if another run has read it in between. That does no harm. */
  readonly #dependencies: Dependency[] = [];
  readonly #versions: unknown[] = [];
  #signalsAre: 'held' | 'heldUntilCollected' | 'released' = 'held';
  /** The time on the clock when the run was last known to be valid. */
  #validAt = clock.now;

  depend(dependency: Dependency): void {
    if (dependency.lastUnlinkedRun === this.#id) return;
    const version = dependency.version();
    dependency.lastUnlinkedRun = this.#id;
    this.#dependencies.push(dependency);
    this.#versions.push(version);
    if (dependency instanceof Signal) dependency.unlinkedRunCount++;
  }

  dependencies(): readonly Dependency[] {
    return this.#dependencies;
  }

  isValid(): boolean {
    const { now } = clock;
    if (this.#validAt === now) return true;
    const versions = this.#versions;
    if (!this.#dependencies.every((read, at) => Object.is(read.version(), versions[at])))
      return false;
    this.#validAt = now;
    return true;
  }

  /** Makes the running `subscriber` depend on all that this run read. */
  passOnTo(subscriber: Subscriber): void {
    const areHeld = this.#signalsAre !== 'released';
    for (const dependency of this.#dependencies) {
      // A signal that was released may have been replaced since, so it has to be looked up again.
      if (areHeld && dependency instanceof Signal) subscriber.depend(dependency);
      else dependency.track();
    }
  }

  /** Call once the run has ended, unless it is sure to be discarded. This is slow. */
  discardWhenCollected(): void {
    if (this.#signalsAre !== 'held') return;
    this.#signalsAre = 'heldUntilCollected';
    const signals = this.#dependencies.filter((dependency) => dependency instanceof Signal);
    if (signals.length > 0) abandoned?.register(this, signals.map(weakly), this);
  }

  discard(): void {
    if (this.#signalsAre === 'released') return;
    if (this.#signalsAre === 'heldUntilCollected') abandoned?.unregister(this);
    this.#signalsAre = 'released';
    for (const dependency of this.#dependencies)
      if (dependency instanceof Signal) dependency.release();
  }
}
