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
import { computedFeed, snapshotFeed } from './feed';
import { HeldView, type ViewResult } from './held-view';
import type { LastValue } from './stable-value';

/** The current snapshot of `source`. `server` is the one to render on a server and hydrate with. */
export function useSnapshot<T extends object>(
  source: T,
  { server }: { readonly server?: Snapshot<T> } = {},
): Snapshot<T> {
  const { follow, get } = useMemo(() => snapshotFeed('useSnapshot', source), [source]);
  return useSyncExternalStore(follow, get, server ? () => server : get);
}

/**
 * What `fn` returns, with snapshots for observed values. The component renders when that changes.
 * `deps` lists the props and React state that `fn` uses; without it, a new `fn` is run afresh.
 */
export function useComputed<T>(fn: () => T, deps?: DependencyList): Snapshot<T> {
  requireFunction('useComputed', fn);
  const [last] = useState<LastValue>({});
  const { follow, get } = useMemo(() => computedFeed(fn, last), deps ?? [fn]);
  return useSyncExternalStore(follow, get, get);
}

// React 18 warns of layout effects on a server.
const useCommitEffect = typeof document === 'undefined' ? useEffect : useLayoutEffect;

/**
 * The snapshot of the view that `create` makes. The view is disposed on unmount and when `deps`
 * change.
 */
export function useView<T extends ViewResult>(create: () => T, deps: DependencyList): Snapshot<T> {
  requireFunction('useView', create);
  if (!Array.isArray(deps)) {
    throw wrongArgument('useView', 'an array of dependencies', deps, 'Pass [] if it has none.');
  }
  const { follow, get, hold } = useMemo(() => new HeldView(create), deps);
  // Hold the view as soon as the render commits. React may not subscribe until a later task, and by
  // then the view would have been closed and would have to be built again.
  useCommitEffect(hold, [hold]);
  return useSyncExternalStore(follow, get, get);
}
