import { hookSetters, observe, reconcile } from 'notifying';
import { describe, expect, it } from 'vitest';

const key = (item: any) => item.id;

class User {
  constructor(
    public id,
    public name,
  ) {
    hookSetters(this);
  }
}

describe('reconcile with a key', () => {
  it.each<any>([
    ['a property', (user) => ({ assignee: user })],
    ["a Map's value", (user) => ({ byRole: new Map([['owner', user]]) })],
    ['a property of an item', (user) => ({ rows: [{ id: 1, by: user }] })],
  ])('never turns one entity into another in %s', (_, holding) => {
    for (const next of [
      (users) => users[1],
      () => ({ id: 2, name: 'Bo' }),
      () => ({ name: 'Bo' }),
    ]) {
      const users = observe([
        { id: 1, name: 'Ada' },
        { id: 2, name: 'Bo' },
      ]);
      const issue = observe(holding(users[0]));
      reconcile(issue, holding(next(users)), { key });
      expect([users[0], issue]).toEqual([{ id: 1, name: 'Ada' }, holding(next(users))]);
    }
  });

  it.each<any>([
    ['has the same key', key],
    ['is one that the key throws on', (item) => item.meta.id],
    ['is given as its own key', (item) => item],
  ])('keeps an object that %s', (_, key) => {
    const state = observe({ user: new User(1, 'Ada'), list: [] });
    const { user, list } = state;
    reconcile(state, { user: { id: 1, name: 'Ava' }, list: [] }, { key });
    expect([state.user === user, state.list === list, user.name]).toEqual([true, true, 'Ava']);
  });

  it('lets a draft take its first key, and compares keys by value', () => {
    const state = observe({ user: new User(undefined, 'Ada') });
    const { user } = state;
    for (let round = 0; round < 2; round++)
      reconcile(state, { user: { id: new Date(5), name: 'Ada' } }, { key });
    expect([state.user === user, user.id]).toEqual([true, new Date(5)]);
  });

  it('lets the root take any key', () => {
    const user = new User(1, 'Ada');
    reconcile(user, { id: 2, name: 'Bo' }, { key });
    expect(user.name).toBe('Bo');
  });
});

describe.each([{ key }, {}])(
  'rows keep their objects when the selection moves, given %o',
  (options) => {
    function selection() {
      const rows = [new User(1, 'Ada'), new User(2, 'Bo')];
      return { state: observe<any>({ selected: rows[0], page: { rows: [...rows] } }), rows };
    }
    const kept = ({ page }, rows) => rows.map((row, at) => page.rows[at] === row);

    it.each(['Ada', 'Ava'])('to other data, and the first row is named %s', (name) => {
      const { state, rows } = selection();
      const next = {
        selected: { id: 2 },
        page: {
          rows: [
            { id: 1, name },
            { id: 2, name: 'Bo' },
          ],
        },
      };
      reconcile(state, next, options);
      expect([state, kept(state, rows)]).toEqual([next, [true, true]]);
    });

    it('to a row of the data', () => {
      const { state, rows } = selection();
      state.selected = new User(2, 'Placeholder');
      const data = [
        { id: 1, name: 'Ada' },
        { id: 2, name: 'Bea' },
      ];
      reconcile(state, { selected: data[1], page: { rows: data } }, options);
      expect([kept(state, rows), state.selected === rows[1], rows[1].name]).toEqual([
        [true, true],
        true,
        'Bea',
      ]);
    });

    it('to a row whose data the first row had', () => {
      const rows = [
        { n: 0, tags: ['a'] },
        { n: 1, tags: [] },
      ];
      const state = observe<any>({ selected: rows[0], rows });
      const before = state.rows.flatMap((row) => [row, row.tags]);
      const data = [
        { n: 2, tags: [] },
        { n: 1, tags: ['a'] },
      ];
      reconcile(state, { selected: data[1], rows: data }, options);
      expect(
        state.rows.flatMap((row) => [row, row.tags]).map((part) => before.indexOf(part)),
      ).toEqual([0, 1, 2, 3]);
      expect([state.rows, state.selected === state.rows[1]]).toEqual([data, true]);
    });

    it('to a live row', () => {
      const { state, rows } = selection();
      reconcile(state, { ...state, selected: rows[1] }, options);
      expect([kept(state, rows), state.selected === rows[1], rows[0].name]).toEqual([
        [true, true],
        true,
        'Ada',
      ]);
    });

    it('in a second list, or away from a dictionary', () => {
      const row = new User(1, 'Ada');
      const state = observe<any>({ selected: row, recent: [row], data: { rows: [row] } });
      reconcile(
        state,
        { selected: null, recent: [{ id: 2 }], data: { rows: [{ ...row }] } },
        options,
      );
      expect(state.data.rows[0]).toBe(row);
      Object.assign(state, { selected: row, data: { byId: { 1: row } } });
      reconcile(state, { selected: { id: 2 }, data: { byId: { 1: { ...row } } } }, options);
      expect(state.data.byId[1]).toBe(row);
    });
  },
);
