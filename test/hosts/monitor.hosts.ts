// Drives the board example from the reducer that the extension's monitor runs on.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { toJson } from 'notifying';
import { devtools } from 'notifying/devtools';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { createSampleData } from '../../examples/board/sample-data.js';
import { Board, Issue } from '../../examples/board/store.ts';
import { installExtension } from '../devtools/extension.ts';
import { run, scratchFolder } from '../package/stage.ts';

const folder = scratchFolder();
let instances, stringifyJSON, UPDATE_STATE, LIFTED_ACTION;

beforeAll(async () => {
  cpSync('test/hosts/monitor', folder, { recursive: true });
  // Its peers are for drawing the monitor.
  run(
    'npm',
    ['install', '--prefer-offline', '--no-audit', '--no-fund', '--legacy-peer-deps'],
    folder,
  );
  const part = (path) => import(join(folder, 'node_modules/@redux-devtools/app-core/lib', path));
  ({ instances } = await part('reducers/instances.js'));
  ({ stringifyJSON } = await part('utils/stringifyJSON.js'));
  ({ UPDATE_STATE, LIFTED_ACTION } = await part('constants/actionTypes.js'));
}, 600_000);

function openBoard() {
  let monitor;
  const extension = installExtension(
    (request) => (monitor = instances(monitor, { type: UPDATE_STATE, request, id: 'tab' })),
  );
  const board = new Board();
  onTestFinished(devtools(board, { name: 'Board' }));
  const history = () => monitor.states[1];
  return {
    board,
    extension,
    history,
    title: () => monitor.options[1].name,
    names: () => history().stagedActionIds.map((id) => history().actionsById[id].action.type),
    /** As a press of Jump does. */
    jumpTo(index) {
      const action = { type: 'JUMP_TO_ACTION', actionId: history().stagedActionIds[index] };
      monitor = instances(monitor, { type: LIFTED_ACTION, message: 'DISPATCH', action });
      const { state } = history().computedStates[history().currentStateIndex];
      extension.dispatch(action, stringifyJSON(state, true));
      expect([toJson(board), extension.errors]).toEqual([state, []]);
    },
  };
}

async function editedBoard() {
  const opened = openBoard();
  const { board } = opened;
  const { data } = createSampleData();
  vi.stubGlobal('fetch', async () => Response.json({ ...data, issues: data.issues.slice(0, 50) }));
  await board.fetch();
  const issue = board.issues.find(({ assignee, status }) => assignee && status !== 'done');
  issue.moveTo('done');
  issue.assignee.rename('Narwhal');
  board.edit(issue);
  board.deleteEdited();
  return { ...opened, issue };
}

test('the monitor lists the methods, and time travel keeps classes and references', async () => {
  const { board, issue, title, names, jumpTo } = await editedBoard();
  const user = issue.assignee;
  expect([title(), names()[0], names().slice(-4)]).toEqual([
    'Board',
    '@@INIT',
    ['Issue.moveTo', 'User.rename', 'Board.edit', 'Board.deleteEdited'],
  ]);
  const count = names().length;
  jumpTo(0);
  expect(board.issues).toEqual([]);
  jumpTo(count - 4);
  expect(board.columns.get('done')[0]).toBe(issue);
  expect([issue.assignee === user, board.users.get(user.id) === user]).toEqual([true, true]);
  expect([user.name === 'Narwhal', names().length]).toEqual([false, count]);
  for (let index = count - 1; index >= 0; index--) jumpTo(index);
});

test('the oldest entry that the monitor still has brings back the same objects', async () => {
  const { board, jumpTo, names } = await editedBoard();
  const rows = [];
  for (let n = 0; n < 60; n++)
    rows.push(board.issues.pop() ?? (board.users.values().next().value.name = `${n}`));
  expect(names()).toHaveLength(50);
  jumpTo(0);
  expect(board.issues.at(-1)).toBe(rows[11]);
});

test('an exported history is imported into another page, and can be travelled', async () => {
  const first = await editedBoard();
  const file = stringifyJSON(first.history(), undefined);
  const { board, extension, names, jumpTo } = openBoard();
  extension.dispatch({ type: 'IMPORT_STATE', nextLiftedState: JSON.parse(file) });
  expect([toJson(board), names()]).toEqual([toJson(first.board), first.names()]);
  jumpTo(names().length - 3);
  const issue = board.findIssue(first.issue.id);
  expect([issue instanceof Issue, issue.assignee.name]).toEqual([true, 'Narwhal']);
  expect(issue.assignee).toBe(board.users.get(issue.assignee.id));
  issue.moveTo('doing');
  expect(names().at(-1)).toBe('Issue.moveTo');
});
