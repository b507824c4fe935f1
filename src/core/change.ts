interface Common {
  /** The observed value that changed. */
  readonly target: object;
  /** The keys from the listened-to value to `target`, as they were at the time of the change. */
  readonly path: readonly unknown[];
  /** The mutator's name, or `'assign'`, `'delete'` or `'define'` for the operators. */
  readonly method: string;
  /** The `origin` of the enclosing `batch` or `transaction`. */
  readonly origin: unknown;
}

export interface SpliceChange<Item = unknown> extends Common {
  readonly type: 'splice';
  readonly index: number;
  readonly removed: readonly Item[];
  readonly added: readonly Item[];
}

export interface AddChange<Key = unknown, Value = unknown> extends Common {
  readonly type: 'add';
  readonly key: Key;
  readonly value: Value;
}

export interface UpdateChange<Key = unknown, Value = unknown> extends Common {
  readonly type: 'update';
  readonly key: Key;
  readonly value: Value;
  readonly oldValue: Value;
}

export interface DeleteChange<Key = unknown, Value = unknown> extends Common {
  readonly type: 'delete';
  readonly key: Key;
  readonly oldValue: Value;
}

export interface CallChange extends Common {
  readonly type: 'call';
  readonly args: readonly unknown[];
}

/** An exact record of one write. It holds live values, not copies. */
export type Change<Item = unknown, Key = unknown, Value = unknown> =
  | SpliceChange<Item>
  | AddChange<Key, Value>
  | UpdateChange<Key, Value>
  | DeleteChange<Key, Value>
  | CallChange;

export type KeyedChange = AddChange | UpdateChange | DeleteChange;

/** The record types of `T`'s own items, keys and values. */
export type ChangeOf<T> = T extends readonly (infer Item)[]
  ? Change<Item>
  : T extends ReadonlyMap<infer Key, infer Value>
    ? Change<unknown, Key, Value>
    : T extends ReadonlySet<infer Member>
      ? Change<unknown, Member, Member>
      : T extends Date
        ? Change<unknown, 'time', number>
        : Change;
