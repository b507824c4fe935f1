/**
 * For steps that may or may not return a promise. `await` would put every one off, but a synchronous
 * storage has to be loaded when `persist` returns, and written before a page or process ends.
 */
export type MaybeAsync<T = unknown> = T | PromiseLike<T>;

export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

export function andThen<T, R>(
  value: MaybeAsync<T>,
  next: (value: T) => MaybeAsync<R>,
): MaybeAsync<R> {
  return isPromise(value) ? (value as PromiseLike<T>).then(next) : next(value);
}

export function orElse(step: () => unknown, onError: (error: unknown) => unknown): unknown {
  try {
    const result = step();
    return isPromise(result) ? result.then(undefined, onError) : result;
  } catch (error) {
    return onError(error);
  }
}

/** Returns a function that runs steps one after another, and each at once if it can. */
export function oneAtATime(): (step: () => unknown) => unknown {
  let last: PromiseLike<void> | undefined;
  return (step) => {
    const result = last ? last.then(step) : step();
    if (!isPromise(result)) return result;
    const end = (): void => void (last === ended && (last = undefined));
    const ended = (last = result.then(end, end));
    return result;
  };
}
