import {
  useEffect,
  useLayoutEffect,
  useMemo,
  useState,
  useSyncExternalStore,
  type DependencyList,
} from 'react';
import type { Snapshot } from '../copying/snapshot-types';
import { requireFunction, wrongArgument } from '../util/errors';
import { computedFeed, optionalSnapshotFeed, type Feed } from './feed';
import { HeldView, type ViewResult } from './held-view';
import type { LastValue } from './stable-value';

export { observer } from './observer';

/** `server` is the value to render on a server and to hydrate with. By default, the present one. */
function useFeed<T>(
  { follow, get }: Pick<Feed<T>, 'get'> & { follow(changed: () => void): () => void },
  server: T | undefined,
): T {
  return useSyncExternalStore(follow, get, server === undefined ? get : () => server);
}

/**
 * The current snapshot of `source`, or `source` itself if that is `null` or `undefined`. `server`
 * is the snapshot to render on a server and to hydrate with.
 */
export function useSnapshot<T extends object | null | undefined>(
  source: T,
  options?: { readonly server?: Snapshot<NonNullable<T>> },
): Snapshot<T>;
export function useSnapshot<T extends object>(
  source: T,
  options?: { readonly server?: Snapshot<T> },
): Snapshot<T>;
export function useSnapshot(
  source?: object | null,
  { server }: { readonly server?: unknown } = {},
): unknown {
  const feed = useMemo(() => optionalSnapshotFeed('useSnapshot', source), [source]);
  return useFeed<unknown>(feed, server || undefined);
}

/**
 * What `fn` returns, with snapshots for observed values. The component renders when that changes.
 * `deps` lists the props and React state that `fn` uses; without it, a new `fn` is run afresh.
 * `server` is the value to render on a server and to hydrate with.
 */
export function useComputed<T>(
  fn: () => T,
  deps?: DependencyList,
  { server }: { readonly server?: Snapshot<T> } = {},
): Snapshot<T> {
  requireFunction('useComputed', fn);
  const [last] = useState<LastValue>({});
  return useFeed(
    useMemo(() => computedFeed(fn, last), deps ?? [fn]),
    server,
  );
}

// React 18 warns of layout effects on a server.
const useCommitEffect = typeof document === 'undefined' ? useEffect : useLayoutEffect;

/**
 * The snapshot of the view that `create` makes. The view is disposed on unmount and when `deps`
 * change. `server` is the value to render on a server and to hydrate with.
 */
export function useView<T extends ViewResult>(
  create: () => T,
  deps: DependencyList,
  { server }: { readonly server?: Snapshot<T> } = {},
): Snapshot<T> {
  requireFunction('useView', create);
  if (!Array.isArray(deps)) {
    throw wrongArgument('useView', 'an array of dependencies', deps, 'Pass [] if it has none.');
  }
  const view = useMemo(() => new HeldView(create), deps);
  // Hold the view as soon as the render commits. React may not subscribe until a later task, and by
  // then the view would have been closed and would have to be built again.
  useCommitEffect(view.hold, [view]);
  return useFeed(view, server);
}
