import { catchUp } from '../commit/put-off';

type DisposeKey = SymbolConstructor extends { readonly dispose: infer Key extends symbol }
  ? Key
  : never;

/** `Disposable` where the user's compiler settings know it, and no error where they do not. */
export type WithDispose = Record<DisposeKey, () => void>;

/** Ends a subscription. Calling it again does nothing. It works with `using`. */
export type Unsubscribe = (() => void) & WithDispose;

export const DISPOSE: DisposeKey = Symbol.dispose ?? Symbol.for('Symbol.dispose');

/**
 * Calls `start`, unless `signal` has aborted. The function that `start` returns is called once,
 * when the result is called or the signal aborts.
 */
export function subscription(start: () => () => void, signal?: AbortSignal): Unsubscribe {
  if (signal && !signal.addEventListener)
    throw new TypeError('The signal option needs an AbortSignal, such as controller.signal.');
  // What a view has yet to write happened before this subscription.
  catchUp();
  const stop = signal?.aborted ? undefined : start();
  const unsubscribe = unsubscriber(() => {
    signal?.removeEventListener('abort', unsubscribe);
    stop?.();
  });
  signal?.addEventListener('abort', unsubscribe);
  return unsubscribe;
}

/** Returns a handle that calls `stop` once. */
export function unsubscriber(stop: (() => void) | undefined): Unsubscribe {
  const unsubscribe = (): void => {
    const stopping = stop;
    // A handle that is kept must not keep the listener and its target alive.
    stop = undefined;
    stopping?.();
  };
  return Object.assign(unsubscribe, { [DISPOSE]: unsubscribe } as WithDispose);
}
