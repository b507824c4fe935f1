// Our own views, thrown away before each batch and built again after it.
import * as notifying from './notifying.js';

export function table(data) {
  const source = notifying.table(data);
  let current, onChange;
  return {
    edit: source.edit,
    batch(edits) {
      current.dispose();
      source.batch(edits);
      current = source.top(onChange);
      onChange(current.read());
    },
    top(listener) {
      onChange = listener;
      current = source.top(listener);
      return { read: () => current.read() };
    },
  };
}
