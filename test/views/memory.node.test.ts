import { observe, transaction, view } from 'notifying';
import { describe, expect, it } from 'vitest';
import { survivors } from '../support/gc.node';
import { fail, thrownBy } from '../support/recorder';

const makeRows = () => observe([1, 2, 3].map((n) => ({ n, child: { n } })));

describe('a disposed view', () => {
  it.each(['live', 'groupBy', 'count', 'sum'])('ending in %s is collected', async (ending) => {
    const rows = makeRows();
    const ui = observe({ floor: 0 });
    const refs = (() => {
      const test = (row: any) => row.child.n > ui.floor;
      const chain: any = view(rows)
        .filter(test)
        .map((row) => row.child);
      const sorted = chain.sort((a: any, b: any) => a.n - b.n).slice(() => ui.floor);
      const result = sorted[ending](Boolean);
      rows[0].child.n++;
      thrownBy(() => transaction(() => (ui.floor++, result.dispose(), fail())));
      return [new WeakRef(test), new WeakRef(result)];
    })();
    expect(await survivors(refs)).toBe(0);
    expect([rows.length, ui.floor]).toEqual([3, 0]);
  });

  it('does not keep its source alive, and nor do the items', async () => {
    const items = makeRows().slice();
    const [result, ref] = (() => {
      const source = observe([...items]);
      return [
        view(source)
          .filter((row) => row.n)
          .live(),
        new WeakRef(source),
      ] as const;
    })();
    result.dispose();
    expect(await survivors([ref])).toBe(0);
    expect(result).toHaveLength(items.length);
  });
});

it('a running view lets go of removed items, their mapped values and their groups', async () => {
  const rows = makeRows();
  const mapped = view(rows)
    .sort((a, b) => a.child.n - b.child.n)
    .map((row) => observe({ n: row.n }));
  const [list, groups] = [mapped.live(), mapped.groupBy((each) => each.n)];
  const refs = [rows[0], rows[0].child, list[0], groups.get(1)!].map((each) => new WeakRef(each));
  rows.shift();
  expect(await survivors(refs)).toBe(0);
  expect([list.length, groups.size]).toEqual([2, 2]);
});

it('a view lets go of an entry that no row looks up any more', async () => {
  const users = observe(new Map([0, 1, 2].map((id) => [id, { name: `user ${id}` }])));
  const rows = observe([0, 1, 2, 1].map((userId) => ({ userId })));
  const names = view(rows)
    .map((row) => users.get(row.userId)?.name)
    .live();
  const refs = [0, 1].map((id) => new WeakRef(users.get(id)));
  users.set(0, { name: 'another' });
  rows.splice(1, 3, { userId: 2 });
  users.delete(1);
  expect([await survivors(refs), [...names]]).toEqual([0, ['another', 'user 2']]);
});
