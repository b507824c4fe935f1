import {
  computed,
  hasInjectionContext,
  inject,
  onScopeDispose,
  shallowRef,
  ssrContextKey,
  toRaw,
  toRef,
  triggerRef,
  type Ref,
} from 'vue';
import type { Snapshot } from '../copying/snapshot-types';
import { onRollback } from '../core/ports/taking-back';
import { Watcher } from '../signals/effect';
import { requireFunction } from '../util/errors';
import { snapshotFeed } from './feed';
import { toStableValue, type LastValue } from './stable-value';

/** A ref that holds the current snapshot of `source`, until the component or effect scope ends. */
export function useSnapshot<T extends object>(source: T): Readonly<Ref<Snapshot<T>>> {
  return follow(snapshotFeed('useSnapshot', toRaw(source)).get);
}

/** A ref that holds what `fn` returns, as snapshots. `fn` may also read Vue's refs and props. */
export function useComputed<T>(fn: () => T): Readonly<Ref<Snapshot<T>>> {
  requireFunction('useComputed', fn);
  const last: LastValue = {};
  return follow(() => toStableValue(fn(), last));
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
