/**
 * Puts binding off until it is known whether a type is new. Before the first sync every type looks
 * new, and defaults that were written to it could replace the server's data.
 */
import type * as Y from 'yjs';
import { currentCommit, isCommitOpen } from '../../core/ports/commits';
import type { Node } from '../../core/ports/graph';
import { attachDataTap } from '../../data/roles';
import { logError } from '../log-error';
import { WaitingEdits } from '../waiting-edits';
import { YjsBinding, type BindingOptions } from './binding';
import { hasHadContent, type YType } from './bound-types';
import type { Converter } from './convert';

/** Binds when content arrives or `synced` resolves. Returns the function that unbinds. */
export function bindWhenSynced(
  root: Node,
  type: YType,
  converter: Converter,
  options: BindingOptions,
  synced: PromiseLike<unknown>,
): () => void {
  const doc = type.doc!;
  const { onError = logError } = options;
  // Until then a document of its own takes the writes. So what Yjs cannot hold is refused at once,
  // and a Y.Text works.
  const draft = new (doc.constructor as typeof Y.Doc)().get('', type.constructor as never);
  let binding = new YjsBinding(root, draft as YType, converter, {}).start();
  const edits = new WaitingEdits(root, true);
  // What is loaded meanwhile, as by `persist`, is no edit. The document has it too, or knows better.
  const detach = attachDataTap(root, {
    see: (edit, route) => currentCommit.external || edits.see(edit, route),
  });
  let isWaiting = true;
  let isSynced = false;

  function check(): void {
    if (!isWaiting || !(isSynced || hasHadContent(type))) return;
    // An open transaction could take the content out of the state again.
    if (isCommitOpen()) return queueMicrotask(check);
    stop();
    // If the server has nothing, no default can compete with its data.
    const keepDefaults = options.keepDefaults && hasHadContent(type);
    binding = new YjsBinding(root, type, converter, { ...options, keepDefaults });
    try {
      binding.start(edits);
    } catch (error) {
      onError(error);
    }
  }

  function stop(): void {
    isWaiting = false;
    detach();
    doc.off('afterAllTransactions', check);
    doc.off('destroy', stop);
    binding.stop();
  }

  doc.on('afterAllTransactions', check);
  doc.on('destroy', stop);
  synced.then(
    () => {
      isSynced = true;
      check();
    },
    (error) => isWaiting && onError(error),
  );
  return stop;
}
