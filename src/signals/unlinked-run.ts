import { weakly, type Weak } from '../util/weak';
import type { Consumer } from './consumer';
import type { Dependency } from './graph';
import { clock, Signal } from './signal';

/** Weak, as a source leads to the state, and the state may hold the computed. */
type Holds = Weak<Signal>[];

const release = (holds: Holds): void => holds.splice(0).forEach((ref) => ref.deref()?.release());
const abandoned =
  typeof FinalizationRegistry === 'function'
    ? /* @__PURE__ */ new FinalizationRegistry(release)
    : undefined;

/**
 * What a computed read outside the graph, and the result. Nothing that it read points back at it,
 * so it is collected with its computed, and it has to ask to learn of a change.
 */
export class UnlinkedRun implements Consumer {
  outer: Consumer | undefined;
  outcome: unknown;
  readonly #versions = new Map<Dependency, unknown>();
  readonly #holds: Holds = [];
  #validAt = clock.now;

  depend(dependency: Dependency): void {
    if (this.#versions.has(dependency)) return;
    this.#versions.set(dependency, dependency.version());
    if (!(dependency instanceof Signal)) return;
    dependency.holds++;
    if (this.#holds.push(weakly(dependency)) === 1) {
      abandoned?.register(this, this.#holds, this);
    }
  }

  dependencies(): Iterable<Dependency> {
    return this.#versions.keys();
  }

  isValid(): boolean {
    const { now } = clock;
    if (this.#validAt === now) return true;
    for (const [dependency, stamp] of this.#versions) {
      if (!Object.is(dependency.version(), stamp)) return false;
    }
    this.#validAt = now;
    return true;
  }

  discard(): void {
    abandoned?.unregister(this);
    release(this.#holds);
  }
}
