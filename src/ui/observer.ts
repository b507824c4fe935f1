import {
  forwardRef,
  memo,
  useEffect,
  useRef,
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
export function observer<Props = object, C = unknown>(
  Component: C & FunctionComponent<Props>,
): unknown extends C ? FunctionComponent<Props> : C & { displayName?: string } {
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
  const name: string = displayName ?? render.name;
  Object.defineProperty(tracked, 'name', { value: name });
  const Observer = memo(isForwarding ? forwardRef(tracked) : (tracked as FunctionComponent));
  if (name) Observer.displayName = name;
  // What `memo` made comes last, as a component's own `type` must not replace that one.
  return Object.assign(Observer, statics, { ...Observer });
}

function useTracked(component: () => ReactNode): ReactNode {
  const watcher = (useRef<RenderWatcher>(undefined).current ??= new RenderWatcher());
  const { render, version } = watcher.startRender();
  // React asks again before it commits a concurrent render, and starts over if the answer differs.
  // It uses the last argument on a server, which has nothing to follow, and to hydrate.
  const answer = useSyncExternalStore(
    watcher.subscribe,
    version,
    typeof document === 'undefined' ? () => null : version,
  );
  useEffect(() => watcher.show(render));
  return answer === null ? component() : render.track(component);
}
