type Fn = (...args: never) => unknown;
/** Primitives are listed one by one, because a branded primitive also extends `object`. */
type Leaf = Fn | string | number | bigint | boolean | symbol;
type DateSetter = Extract<keyof Date, `set${string}`>;
/**
 * Can be passed wherever a Date is expected, as to `Intl`, but calling a setter does not compile.
 */
type ReadonlyDate = Omit<Date, DateSetter> & {
  [Name in DateSetter]: (this: never, ...args: Parameters<Date[Name]>) => number;
};
type ObjectSnapshot<T> = {
  readonly [K in keyof T as 0 extends 1 & T[K] ? K : T[K] extends Fn ? never : K]: Snapshot<T[K]>;
};

/** `T` as deeply readonly data, without methods. */
export type Snapshot<T> = T extends Leaf
  ? T
  : T extends Date
    ? ReadonlyDate
    : T extends ReadonlyMap<infer K, infer V>
      ? ReadonlyMap<K, Snapshot<V>>
      : T extends ReadonlySet<infer M>
        ? ReadonlySet<Snapshot<M>>
        : T extends readonly (infer Item)[]
          ? number extends T['length']
            ? readonly Snapshot<Item>[]
            : { readonly [K in keyof T]: Snapshot<T[K]> }
          : T extends object
            ? ObjectSnapshot<T>
            : T;

/** The type that `Snapshot` made `S` from. */
export type SourceOf<S> = S extends Leaf
  ? S
  : S extends ReadonlyDate
    ? Date
    : S extends ReadonlyMap<infer K, infer V>
      ? Map<K, SourceOf<V>>
      : S extends ReadonlySet<infer M>
        ? Set<SourceOf<M>>
        : S extends readonly unknown[]
          ? { -readonly [K in keyof S]: SourceOf<S[K]> }
          : S extends ObjectSnapshot<infer T extends object>
            ? T
            : S;

type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/**
 * The source type if `T` is a snapshot, and otherwise `T`. `Extract` lets generic code use the
 * result as a `T`.
 */
export type Writable<T> = Same<T, Snapshot<SourceOf<T>>> extends true ? Extract<SourceOf<T>, T> : T;
