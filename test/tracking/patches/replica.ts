// Runs in a worker: applies the patches that it is sent, and answers with its state.
import { parentPort } from 'node:worker_threads';
import { applyPatch, observe, snapshot } from 'notifying';

let state: object;

parentPort!.on('message', ({ start, patches, text }) => {
  let error;
  try {
    if (start) state = observe(start);
    else applyPatch(state, patches ?? JSON.parse(text));
  } catch (thrown) {
    error = (thrown as Error).message;
  }
  parentPort!.postMessage({ error, state: snapshot(state) });
});
