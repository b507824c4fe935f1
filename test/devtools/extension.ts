import { onTestFinished, vi } from 'vitest';

/**
 * Stands in for the extension's script in the page. As that does, it passes everything on as JSON
 * text. `toMonitor` gets each request, in the form that the monitor's reducer takes.
 */
export function installExtension(toMonitor) {
  const extension = { config: undefined, listener: undefined, errors: [] };
  const post = (request) => toMonitor({ ...request, instanceId: 1 });
  const connection = {
    init: (state) =>
      post({ type: 'INIT', payload: JSON.stringify(state), libConfig: extension.config }),
    send(action, state) {
      const { maxAge } = extension.config;
      const payload = JSON.stringify(state);
      post(
        action
          ? { type: 'ACTION', action: JSON.stringify({ action }), payload, maxAge }
          : { type: 'STATE', payload },
      );
    },
    subscribe: (listener) => (extension.listener = listener),
    unsubscribe: () => (extension.listener = undefined),
    error: (message) => extension.errors.push(message),
  };
  vi.stubGlobal('__REDUX_DEVTOOLS_EXTENSION__', {
    connect: (config) => ((extension.config = config), connection),
  });
  onTestFinished(() => void vi.unstubAllGlobals());
  const dispatch = (payload, state?) => extension.listener({ type: 'DISPATCH', payload, state });
  return Object.assign(extension, { dispatch });
}
