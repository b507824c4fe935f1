// A store of classes, whose entities point back at it and share the users and labels they refer to.
import assert from 'node:assert/strict';
import { heard, listener, retained, time } from '../harness/measure.js';
import { OURS } from '../libraries/index.js';
import { byScore, editRows, PAGE, scatter, scoresOf, times } from './data.js';

const SIZE = 2000;
const [USERS, LABELS] = [50, 20];

const named = (count) => Object.fromEntries(times(count, (id) => [id, { id, name: `name ${id}` }]));

const makeJson = (size) => ({
  users: named(USERS),
  labels: named(LABELS),
  issues: times(size, (id) => ({
    id,
    title: `issue ${id}`,
    score: -1 - scatter(id),
    assignee: id % USERS,
    labels: [id % LABELS, (id + 7) % LABELS],
  })),
});

/**
 * `watch` attaches a layer, and returns what checks it afterwards. At either size the edits go to
 * as many issues, in the middle of the store. Edits all over it would measure the processor's
 * caches.
 */
const editUnder = (name, title, watch, calls = 1) => ({
  name,
  title: `edit an entity, under ${title}`,
  libraries: [OURS],
  targets: [{ growth: 1.5 }],
  async measure(library, cell) {
    const store = (await library.models()).load(makeJson(cell.size));
    const issues = [...store.issues];
    const check = watch(library.api, store, issues);
    const start = (cell.size - SIZE) / 2;
    const edited = issues.slice(start, start + SIZE);
    const expected = scoresOf(edited);
    const edit = (index, score) => (edited[index].score = score);
    return time(cell, {
      calls,
      run: (from, to) => editRows(edit, SIZE, from, to),
      check(total) {
        editRows((index, score) => (expected[index] = score), SIZE, 0, total);
        assert.deepEqual(scoresOf(edited), expected);
        check(start + (scatter(total - 1) % SIZE), total - 1);
      },
    });
  },
});

function checkLoaded({ describe }, store, size) {
  const last = size - 1;
  assert.deepEqual(describe(store, last), {
    count: size,
    isInstance: true,
    pointsBack: true,
    assignee: `name ${last % USERS}`,
    label: `name ${last % LABELS}`,
  });
}

const beside = { libraries: [OURS, 'keystone'], targets: [{ against: 'keystone', ratio: 2 }] };

export const models = [
  editUnder('model-listeners', 'a listener on each', (api, _, issues) => {
    for (const issue of issues) api.subscribe(issue, (changes) => listener(changes));
    return (index) => assert.equal(heard.last[0].target, issues[index]);
  }),
  editUnder(
    'model-view',
    'filter, sort, top 20',
    (api, store, issues) => {
      const chain = (list) =>
        list
          .filter(({ assignee }) => assignee.id !== 1)
          .sort(byScore)
          .slice(0, PAGE);
      const top = chain(api.view(store.issues)).live();
      return () => assert.deepEqual(scoresOf(top), scoresOf(chain(issues)));
    },
    null,
  ),
  editUnder(
    'model-history',
    'a history',
    (api, store, issues) => {
      const history = api.createHistory(store);
      return (index, score) => assert.ok(history.undo() && issues[index].score !== score);
    },
    0,
  ),
  editUnder('model-patches', 'patches', (api, store) => {
    api.onPatch(store, listener);
    return (index, value) =>
      assert.deepEqual(heard.last, [{ op: 'replace', path: `/issues/${index}/score`, value }]);
  }),
  {
    name: 'model-load',
    title: 'load JSON into classes',
    linear: true,
    slow: true,
    allowance: 30,
    ...beside,
    async measure(library, cell) {
      const classes = await library.models();
      let data, store;
      return time(cell, {
        maxBatch: 1,
        calls: 0,
        prepare() {
          store = undefined;
          data = classes.prepare(makeJson(cell.size));
        },
        run: () => (store = classes.load(data)),
        check: () => checkLoaded(classes, store, cell.size),
      });
    },
  },
  {
    name: 'model-bytes',
    title: 'memory per entity',
    unit: 'bytes',
    ...beside,
    async measure(library, cell) {
      const classes = await library.models();
      const load = (size) => classes.load(classes.prepare(makeJson(size)));
      // Compiled code is not a cost of the entities.
      load(200);
      const { bytes, result } = await retained(() => load(cell.size));
      checkLoaded(classes, result, cell.size);
      return { value: bytes / cell.size };
    },
  },
].map((row) => ({ size: SIZE, ...row }));
