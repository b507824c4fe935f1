// Yjs comes from the main install, not from this folder: our build must share its one copy.
import * as Y from 'yjs';

export function sharedText(yArray) {
  return {
    splice(index, count, ...added) {
      yArray.doc.transact(() => {
        if (count > 0) yArray.delete(index, count);
        if (added.length > 0) yArray.insert(index, added);
      });
    },
  };
}

export function sharedRows({ rows }, yArray) {
  yArray.push(rows.map((row) => new Y.Map(Object.entries(row))));
  return (index, score) => yArray.get(index).set('score', score);
}
