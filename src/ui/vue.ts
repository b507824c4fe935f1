import {
  computed,
  customRef,
  hasInjectionContext,
  inject,
  isRef,
  onScopeDispose,
  shallowRef,
  ssrContextKey,
  toRaw,
  toRef,
  toValue,
  triggerRef,
  type MaybeRefOrGetter,
  type Ref,
} from 'vue';
import type { Snapshot } from '../copying/snapshot-types';
import { onRollback } from '../core/ports/taking-back';
import { Watcher } from '../signals/effect';
import { requireFunction } from '../util/errors';
import { isObject } from '../util/values';
import { optionalSnapshotFeed, type Feed } from './feed';
import { toStableValue, type LastValue } from './stable-value';

/**
 * A ref that holds the current snapshot of `source`, until the component or effect scope ends. For
 * a source that changes, such as a prop, pass a getter or a ref. `null` and `undefined` come back.
 */
export function useSnapshot<T extends object | null | undefined>(
  source: MaybeRefOrGetter<T>,
): Readonly<Ref<Snapshot<T>>>;
export function useSnapshot<T extends object>(source: T): Readonly<Ref<Snapshot<T>>>;
export function useSnapshot(source: MaybeRefOrGetter<object | null | undefined>): Readonly<Ref> {
  const feedOf = (value: object | null | undefined): Feed<unknown> =>
    optionalSnapshotFeed('useSnapshot', toRaw(value));
  if (typeof source === 'function' || isRef(source))
    return follow(() => feedOf(toValue<object | null | undefined>(source)).get());
  return follow(feedOf(source).get);
}

/**
 * A ref that holds what `fn` returns, as snapshots. `fn` may also read Vue's refs and props. With
 * `get` and `set`, as in Vue's `computed`, the ref can be written to, and so serves `v-model`.
 */
export function useComputed<T>(options: { get(): T; set(value: T): void }): Ref<Snapshot<T>, T>;
export function useComputed<T>(fn: () => T): Readonly<Ref<Snapshot<T>>>;
export function useComputed<T>(given: (() => T) | { get(): T; set(value: T): void }): Ref {
  if (isObject(given) && 'get' in given) {
    const { get, set } = given;
    requireFunction('useComputed', set);
    const current = useComputed(get);
    return customRef(() => ({ get: () => current.value as T, set }));
  }
  requireFunction('useComputed', given);
  const last: LastValue = {};
  return follow(() => toStableValue(given(), last));
}

/** Vue's computed keeps the value and tracks Vue's own state, while a watcher tracks ours. */
function follow<T>(read: () => T): Readonly<Ref<T>> {
  // On a server no component is ever unmounted, so a subscription would leak. Without one a cached
  // value would go stale, so each read works the value out again.
  if (hasInjectionContext() && inject(ssrContextKey, null)) return toRef(read);
  const trigger = shallowRef();
  const expire = (): void => triggerRef(trigger);
  const watcher = new Watcher(expire);
  onScopeDispose(() => watcher.stop(), true);
  return computed(() => {
    void trigger.value;
    // Vue must not keep a value that a transaction takes back.
    onRollback(expire);
    return watcher.watch(read);
  });
}
