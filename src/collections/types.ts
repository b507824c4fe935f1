import type { Listener } from '../core/ports/writes';

interface Listenable {
  /** Constructs an instance, then subscribes `listener` to it. */
  withListener<Instance, Args extends unknown[]>(
    this: new (...args: Args) => Instance,
    listener: Listener,
    ...args: Args
  ): Instance;
}

// Inference sees only a constructor's last overload, so the built-ins spell theirs out.
interface ListenableArray {
  withListener<T = unknown>(this: ArrayConstructor, listener: Listener, ...items: T[]): T[];
}

interface ListenableMap {
  withListener<K = unknown, V = unknown>(
    this: MapConstructor,
    listener: Listener,
    entries?: Iterable<readonly [K, V]> | null,
  ): Map<K, V>;
}

interface ListenableSet {
  withListener<T = unknown>(
    this: SetConstructor,
    listener: Listener,
    members?: Iterable<T> | null,
  ): Set<T>;
}

interface ListenableDate {
  withListener(this: DateConstructor, listener: Listener, value?: number | string | Date): Date;
  withListener(
    this: DateConstructor,
    listener: Listener,
    year: number,
    monthIndex: number,
    ...rest: number[]
  ): Date;
}

/** `Base`, with the same generics and constructor arguments, and `withListener`. */
export type Notifying<Base> = Base &
  (Base extends ArrayConstructor
    ? ListenableArray
    : Base extends MapConstructor
      ? ListenableMap
      : Base extends SetConstructor
        ? ListenableSet
        : Base extends DateConstructor
          ? ListenableDate
          : unknown) &
  Listenable;
