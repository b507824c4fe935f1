// Replays an editing trace on an owned array, undoes all of it, and redoes all of it.
// Then two writers take turns at it, and one of them undoes and redoes their own part.
// After each pass both the array and a mirror that sees only change records must hold the text.
import { resolve } from 'node:path';
import { batch, createHistory, hookSetters, insertAll, subscribe } from 'notifying';
import * as Y from 'yjs';
import { readTrace, TraceError } from './trace.js';

/** How many transactions a writer makes before it is the other's turn. */
const TURN = 25;

class Editor {
  constructor(text) {
    // One item per code point, which is what the positions in a trace count.
    this.characters = [...text];
    hookSetters(this);
  }

  edit(position, deleteCount, text) {
    this.characters.splice(position, deleteCount);
    insertAll(this.characters, text, position);
  }
}

function mirrorOf(editor) {
  const mirror = [...editor.characters];
  subscribe(editor, (changes) => {
    for (const { index, removed, added } of changes) {
      mirror.splice(index, removed.length);
      // In pieces, because a large paste has more characters than a call can have arguments.
      for (let done = 0; done < added.length; done += 10_000) {
        mirror.splice(index + done, 0, ...added.slice(done, done + 10_000));
      }
    }
  });
  return mirror;
}

/** Starts an editor, and gives it with the function that checks it after a pass. */
function start(startContent) {
  const editor = new Editor(startContent);
  const mirror = mirrorOf(editor);

  function check(pass, text, source = 'the trace') {
    if (mirror.join('') !== editor.characters.join('')) {
      throw new Error(`${pass}, but the mirror differs from the array.`);
    }
    if (mirror.join('') !== text) {
      const expected = [...text];
      let at = 0;
      while (mirror[at] === expected[at]) at++;
      throw new TraceError(
        `${pass}, but the result differs from ${source}'s text at position ${at}.`,
      );
    }
    console.log(`${pass}: array and mirror match ${source} (${mirror.length} characters).`);
  }
  return { editor, check };
}

function replay({ startContent, endContent, txns }) {
  const { editor, check } = start(startContent);
  const history = createHistory(editor, { limit: Infinity });

  for (const { patches } of txns) batch(() => patches.forEach((patch) => editor.edit(...patch)));
  check(`Replayed ${txns.flatMap((txn) => txn.patches).length} edits`, endContent);

  let undone = 0;
  while (history.undo()) undone++;
  check(`Undid ${undone} steps`, startContent);

  let redone = 0;
  while (history.redo()) redone++;
  check(`Redid ${redone} steps`, endContent);
}

const isMyTurn = (index) => Math.floor(index / TURN) % 2 === 0;

/**
 * The text without the first writer's work, as Yjs's undo manager gives it. Each character is an
 * item of a Y.Array.
 */
function othersTextOf({ startContent, txns }) {
  const list = new Y.Doc().getArray();
  list.push([...startContent]);
  const manager = new Y.UndoManager(list, {
    captureTimeout: Infinity,
    trackedOrigins: new Set([true]),
  });
  txns.forEach(({ patches }, index) => {
    const edit = () => {
      for (const [position, deleteCount, text] of patches) {
        list.delete(position, deleteCount);
        list.insert(position, [...text]);
      }
    };
    list.doc.transact(edit, isMyTurn(index));
  });
  while (manager.undo());
  return list.toArray().join('');
}

function replayInTurns(trace) {
  const { editor, check } = start(trace.startContent);
  const history = createHistory(editor, { limit: Infinity, rebase: true });
  trace.txns.forEach(({ patches }, index) =>
    batch(() => patches.forEach((patch) => editor.edit(...patch)), { external: !isMyTurn(index) }),
  );
  while (history.undo());
  check('One of two writers undid their steps', othersTextOf(trace), 'Y.UndoManager');
  while (history.redo());
  check('That writer redid them', trace.endContent);
}

const [file, ...extra] = process.argv.slice(2);
if (!file || extra.length > 0) {
  console.error('Usage: npm run replay -- FILE\nFILE is one editing trace: JSON, gzipped or not.');
  process.exit(2);
}
try {
  // npm runs scripts in the project's root, and keeps the folder it was called from in INIT_CWD.
  const trace = readTrace(resolve(process.env.INIT_CWD ?? '.', file));
  replay(trace);
  replayInTurns(trace);
} catch (error) {
  if (!(error instanceof TraceError)) throw error;
  console.error(`${file}: ${error.message}`);
  process.exitCode = 1;
}
