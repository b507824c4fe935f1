import { subscribe, type Change } from 'notifying';

type Options = Parameters<typeof subscribe>[2];

/** A record without `target` and `origin`, which are better compared by identity. */
export function brief(change: Change) {
  const rest: Record<string, unknown> = { ...change };
  delete rest.target;
  delete rest.origin;
  return rest;
}

/** Subscribes to `target` and keeps what it hears. */
export function record(target: object, options?: Options) {
  const commits: (readonly Change[])[] = [];
  const stop = subscribe(target, (changes) => void commits.push(changes), options);
  return {
    commits,
    stop,
    get records() {
      return commits.flat();
    },
    get briefs() {
      return commits.flat().map(brief);
    },
    get paths() {
      return commits.flat().map((change) => change.path);
    },
    /** The records since the last call. */
    take: () => commits.splice(0).flat(),
  };
}

/** What `fn` throws. Fails if it returns. */
export function thrownBy(fn: () => unknown): unknown {
  try {
    fn();
  } catch (error) {
    return error;
  }
  throw new Error('Expected the function to throw, but it returned.');
}

/** The result of `fn` or the class of its error, for comparing two implementations. */
export function outcome(fn: () => unknown): { value?: unknown; error?: string } {
  try {
    return { value: fn() };
  } catch (error) {
    return { error: (error as Error).name };
  }
}

export function fail(error: unknown = new Error('refused')): never {
  throw error;
}
