// Replays an editing trace on an owned array, undoes all of it, and redoes all of it.
// After each pass both the array and a mirror that sees only change records must hold the text.
import { resolve } from 'node:path';
import { batch, createHistory, hookSetters, insertAll, subscribe } from 'notifying';
import { readTrace, TraceError } from './trace.js';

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

function replay({ startContent, endContent, txns }) {
  const editor = new Editor(startContent);
  const mirror = mirrorOf(editor);
  const history = createHistory(editor, { limit: Infinity });

  function check(pass, text) {
    if (mirror.join('') !== editor.characters.join('')) {
      throw new Error(`${pass}, but the mirror differs from the array.`);
    }
    if (mirror.join('') !== text) {
      const expected = [...text];
      let at = 0;
      while (mirror[at] === expected[at]) at++;
      throw new TraceError(
        `${pass}, but the result differs from the trace's text at position ${at}.`,
      );
    }
    console.log(`${pass}: array and mirror match the trace (${mirror.length} characters).`);
  }

  for (const { patches } of txns) batch(() => patches.forEach((patch) => editor.edit(...patch)));
  check(`Replayed ${txns.flatMap((txn) => txn.patches).length} edits`, endContent);

  let undone = 0;
  while (history.undo()) undone++;
  check(`Undid ${undone} steps`, startContent);

  let redone = 0;
  while (history.redo()) redone++;
  check(`Redid ${redone} steps`, endContent);
}

const [file, ...extra] = process.argv.slice(2);
if (!file || extra.length > 0) {
  console.error('Usage: npm run replay -- FILE\nFILE is one editing trace: JSON, gzipped or not.');
  process.exit(2);
}
try {
  // npm runs scripts in the project's root, and keeps the folder it was called from in INIT_CWD.
  replay(readTrace(resolve(process.env.INIT_CWD ?? '.', file)));
} catch (error) {
  if (!(error instanceof TraceError)) throw error;
  console.error(`${file}: ${error.message}`);
  process.exitCode = 1;
}
