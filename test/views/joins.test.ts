import fc from 'fast-check';
import { batch, observe, snapshot, transaction, view } from 'notifying';
import { describe, expect, it } from 'vitest';
import { check } from '../support/property';
import { fail } from '../support/recorder';
import { choose } from '../support/state';

const user = (id) => ({ id, name: `user ${id}`, age: 0 });

function tables(size, userIdOf) {
  const ids = [0, 1, 2, 3];
  return observe({
    rows: Array.from({ length: size }, (_, id) => ({ id, userId: userIdOf(id) })),
    map: new Map(ids.map((id) => [id, user(id)])),
    byId: Object.fromEntries(ids.map((id) => [id, user(id)])),
    list: ids.map(user),
    picked: new Set<number>(),
    ui: { suffix: '' },
  });
}

/** The ids of the rows that the view's function is called for during an edit. */
function watching(state, fn) {
  let calls = [];
  const result = view(() => state.rows)
    .map((row: any) => (calls.push(row.id), fn(row)))
    .live();
  return (edit) => {
    calls = [];
    edit();
    expect([...result]).toEqual(state.rows.map(fn));
    return calls.sort((a, b) => a - b);
  };
}

describe.each([
  ['a few rows', 6, (id) => id % 4],
  ['mixed rows', 2000, (id) => id % 4],
  ['rows in order of user', 200, (id) => Math.floor(id / 50)],
])('a look-up in %s', (_, size, userIdOf) => {
  const rowsOf = (state, id) => state.rows.filter((row) => row.userId === id).map((row) => row.id);

  it.each([
    ['a Map', (s, id) => s.map.get(id), (s, id, value) => s.map.set(id, value)],
    ['an object', (s, id) => s.byId[id], (s, id, value) => (s.byId[id] = value)],
    ['an array', (s, id) => s.list[id], (s, id, value) => (s.list[id] = value)],
  ])('of %s redoes only the rows that made it', (_, get, set) => {
    const s = tables(size, userIdOf);
    const redone = watching(s, (row) => get(s, row.userId)?.name + s.ui.suffix);
    for (const id of [0, 1]) {
      expect(redone(() => (get(s, id).name = 'renamed'))).toEqual(rowsOf(s, id));
      expect(redone(() => set(s, id, user(id)))).toEqual(rowsOf(s, id));
      expect(redone(() => get(s, id).age++)).toEqual([]);
    }
    expect(redone(() => (s.rows[0].userId = 4))).toEqual([0]);
    expect(redone(() => (get(s, 0).name = 'again'))).toEqual(rowsOf(s, 0));
    expect(redone(() => set(s, 4, user(4)))).toEqual([0]);
    expect(redone(() => (s.ui.suffix = '!'))).toHaveLength(size);
    expect(redone(() => (get(s, 1).name = 'again'))).toEqual(rowsOf(s, 1));
  });

  it('of a Set redoes only the row that asked', () => {
    const s = tables(size, userIdOf);
    const redone = watching(s, (row) => s.picked.has(row.id));
    expect([0, 5, -1].map((id) => redone(() => s.picked.add(id)))).toEqual([[0], [5], []]);
    expect(redone(() => s.picked.clear())).toEqual([0, 5]);
  });
});

it('a sort by a joined name compares few rows again', () => {
  const users = observe(new Map(Array.from({ length: 1000 }, (_, id) => [id, user(id)])));
  const rows = observe(Array.from({ length: 1000 }, (_, id) => ({ userId: (id * 7) % 1000 })));
  let calls = 0;
  const byName = (a, b) => (
    calls++,
    users.get(a.userId).name.localeCompare(users.get(b.userId).name)
  );
  const sorted = view(rows).sort(byName).live();
  calls = 0;
  users.get(500).name = 'a';
  expect([sorted[0].userId, calls < 50]).toEqual([500, true]);
});

it('joined views over a replaced source equal the native chain, also after a rollback', () => {
  const pick = fc.noBias(fc.nat(839));
  const name = (at) => 'abcde'[at % 5];
  const writes = [
    (s, at, to) => s.rows.length > 0 && (choose<any>(s.rows, at).userId = to % 5),
    (s, at, to) => (s.rows = [...s.rows, { id: at % 110, userId: to % 5 }]),
    (s, at) => (s.rows = s.rows.filter((row) => row.id % 7 !== at % 7)),
    (s, at) => s.rows.splice(0, at % 30),
    (s) => s.rows.reverse(),
    (s, at, to) => s.map.has(at % 5) && (s.map.get(at % 5).name = name(to)),
    (s, at, to) => s.map.set(at % 5, { ...user(at), name: name(to) }),
    (s, at) => s.map.delete(at % 5),
    (s) => (s.map = new Map([...s.map].slice(1))),
    (s, at, to) => (s.byId = { ...s.byId, [at % 5]: { ...user(at), age: to % 3 } }),
    (s, at, to) => s.byId[at % 5] && (s.byId[at % 5].age = to % 3),
    (s, at, to) => (choose<any>(s.list, at).id = to % 110),
    (s, at) => s.picked.delete(at % 8) || s.picked.add(at % 8),
    (s, at) => (s.ui.suffix = at % 2 ? '' : name(at)),
  ];
  const commits = fc.array(
    fc.tuple(
      fc.array(fc.tuple(fc.nat(writes.length - 1), pick, pick), { maxLength: 4 }),
      fc.nat(2),
    ),
    { maxLength: 15, size: 'max' },
  );
  check(
    fc.property(
      fc.constantFrom(0, 1, 5, 40),
      fc.constantFrom(1, 20),
      commits,
      (size, run, list) => {
        const s = tables(size, (id) => Math.floor(id / run) % 4);
        for (let id = 4; id < 100; id++) s.list.push(user(id));
        const nameOf = (row) => s.map.get(row.userId)?.name ?? '';
        const chains = [
          (rows) => rows.filter((row) => !s.picked.has(row.id) && nameOf(row) >= s.ui.suffix),
          (rows) => rows.map((row) => `${nameOf(row)} ${s.byId[row.userId]?.age}`),
          (rows) => rows.map((row) => s.map.has(row.userId) && snapshot(s.map.get(row.userId))),
          (rows) => rows.map((row) => s.list.findIndex(({ id }) => id === row.id)),
          (rows) => rows.sort((a, b) => nameOf(a).localeCompare(nameOf(b))),
          (rows) =>
            rows
              .map(({ userId }) => userId)
              .sort((a, b) => (s.byId[a]?.age ?? 0) - (s.byId[b]?.age ?? 0))
              .slice(0, 3),
        ];
        const results = chains.map((chain) => chain(view(() => s.rows)).live());
        const compare = () =>
          expect(results.map((result) => [...result])).toEqual(
            chains.map((chain) => chain([...s.rows])),
          );
        for (const [edits, fate] of list) {
          const write = () => edits.forEach(([kind, at, to]) => writes[kind](s, at, to));
          if (fate > 0) batch(write);
          else expect(() => transaction(() => [write(), compare(), fail()])).toThrow('refused');
          compare();
        }
      },
    ),
    300,
  );
});

it('a term that only some of many rows read still redoes each of those', () => {
  const s = tables(2000, (id) => id % 4);
  const redone = watching(s, (row) => row.userId > 1 && s.ui.suffix);
  for (const suffix of 'ab') expect(redone(() => (s.ui.suffix = suffix))).toContain(1999);
});
