import { expect, test } from 'vitest';
import { siteWith } from './site.node';

declare const left: any, right: any;

// Two peers side by side, each with an editor for the notes of the first task.
const newProfile = siteWith(`
  import { EditorView } from '@codemirror/view';
  import { yCollab } from 'y-codemirror.next';
  import * as Y from 'yjs';
  import { createHistory, observe } from 'notifying';
  import { effect, computed } from 'notifying/signals';
  import { bindYjs } from 'notifying/yjs';

  function bindEditor(task, parent) {
    const notes = computed(() => task()?.notes);
    return effect(() => {
      const text = notes.value;
      if (!text) return;
      const editor = new EditorView({ parent, doc: text.toString(), extensions: yCollab(text) });
      return () => editor.destroy();
    });
  }

  const docs = [new Y.Doc(), new Y.Doc()];
  docs.forEach((doc, at) => doc.on('update', (update) => setTimeout(() => Y.applyUpdate(docs[1 - at], update))));
  ['left', 'right'].forEach((name, at) => {
    const tasks = observe([]);
    bindYjs(tasks, docs[at].getArray('tasks'));
    const parent = document.body.appendChild(Object.assign(document.createElement('div'), { className: name }));
    bindEditor(() => tasks.find(({ id }) => id === 1), parent);
    window[name] = { tasks, history: createHistory(tasks, { rebase: true }) };
  });
  left.tasks.push({ id: 1, votes: 0, notes: new Y.Text('Buy') }, { id: 2 });
  left.history.clear();`);

test("CodeMirror edits a row's Y.Text while its other fields change, and after a move and an undo", async () => {
  const page = await (await newProfile())();
  const errors = [];
  page.on('pageerror', (error) => errors.push(error));
  async function type(side, text, expected) {
    await page.locator(`.${side} .cm-content`).click();
    await page.keyboard.press('End');
    await page.keyboard.type(text, { delay: 10 });
    await shows(expected);
  }
  const shows = (text) =>
    expect.poll(() => page.locator('.cm-content').allTextContents()).toEqual([text, text]);
  const orderIs = (ids) =>
    expect
      .poll(() => page.evaluate(() => [left, right].map(({ tasks }) => tasks.map(({ id }) => id))))
      .toEqual([ids, ids]);

  await shows('Buy');
  const voting = await page.evaluate(() => setInterval(() => right.tasks[0].votes++, 5));
  await type('left', ' milk', 'Buy milk');
  await type('right', ' now', 'Buy milk now');
  const votes = await page.evaluate(
    (timer) => (clearInterval(timer), right.tasks[0].votes),
    voting,
  );
  expect(votes).toBeGreaterThan(5);
  await expect.poll(() => page.evaluate(() => left.tasks[0].votes)).toBe(votes);

  await page.evaluate(() => void left.tasks.push(left.tasks.shift()));
  await orderIs([2, 1]);
  await type('left', ',', 'Buy milk now,');
  await page.evaluate(() => void left.tasks.pop());
  await orderIs([2]);
  await page.evaluate(() => left.history.undo());
  await orderIs([2, 1]);
  await type('right', ' please', 'Buy milk now, please');
  await type('left', '!', 'Buy milk now, please!');
  expect(errors).toEqual([]);
}, 90_000);
