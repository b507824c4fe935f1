import {
  forwardRef,
  memo,
  useEffect,
  useState,
  useSyncExternalStore,
  type FunctionComponent,
  type ReactNode,
} from 'react';
import { wrongArgument } from '../util/errors';
import { RenderWatcher } from './render-reads';

type RenderFunction = (props: object, ref: unknown) => ReactNode;

/**
 * A memoised form of `Component` that renders again when what it read of live state has changed.
 * It takes a function component, or what `forwardRef` returns.
 */
export function observer<Props, C = unknown>(
  Component: C & FunctionComponent<Props>,
): C & FunctionComponent<Props> {
  const { $$typeof: type, render: forwarded, displayName, ...statics } = Object(Component);
  const isForwarding = type === Symbol.for('react.forward_ref');
  const render: RenderFunction = isForwarding ? forwarded : Component;
  if (typeof render !== 'function' || render.prototype?.isReactComponent) {
    const remedy =
      'It is memoised already, so pass the function without memo() or lazy(). Make a class a function.';
    throw wrongArgument('observer', 'a function component', Component, remedy);
  }
  const tracked: RenderFunction = (props, ref) => useTracked(() => render(props, ref));
  // React's warnings and developer tools go by this name.
  Object.defineProperty(tracked, 'name', {
    value: displayName ?? render.name,
  });
  const Observer = memo(isForwarding ? forwardRef(tracked) : (tracked as FunctionComponent));
  return Object.assign(Observer, statics);
}

function useTracked(component: () => ReactNode): ReactNode {
  const [watcher] = useState(() => new RenderWatcher());
  const render = watcher.startRender();
  // React asks again before it commits a concurrent render, and starts over if the answer differs.
  const ask = (): unknown => render.isCurrent && render;
  // React uses the last argument on a server and to hydrate. A server has nothing to follow.
  const answer = useSyncExternalStore(
    watcher.subscribe,
    ask,
    typeof document === 'undefined' ? () => null : ask,
  );
  useEffect(() => watcher.show(render));
  return answer === null ? component() : render.track(component);
}
