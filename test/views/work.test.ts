import { batch, observe, reconcile, view } from 'notifying';
import { describe, expect, it } from 'vitest';

const SIZE = 4096;
const LOG_SIZE = 12;

function counted<Args extends unknown[], R>(fn: (...args: Args) => R) {
  let calls = 0;
  const wrapper = (...args: Args) => (calls++, fn(...args));
  /** How many calls `edit` causes. */
  const during = (edit: () => unknown) => {
    calls = 0;
    edit();
    return calls;
  };
  return Object.assign(wrapper, { during });
}

const makeRows = (size = SIZE) =>
  observe(
    Array.from({ length: size }, (_, id) => ({
      id,
      n: (id * 2731) % size,
      note: '',
      place: { city: 'a', street: 'b' },
    })),
  );

describe.each(['filter', 'map', 'groupBy', 'sum'])('the function of %s', (name) => {
  function start(read: (row: any) => unknown, rows = makeRows(100)) {
    const fn = counted(read);
    (view(rows) as any)[name](fn).live?.();
    return { rows, fn };
  }

  it('is called once for an edit to what it read, or a new item', () => {
    const { rows, fn } = start((row) => row.n + row.place.city.length);
    expect(fn.during(() => rows[5].n++)).toBe(1);
    expect(fn.during(() => (rows[6].place.city = 'c'))).toBe(1);
    expect(fn.during(() => rows.unshift(makeRows(1)[0]))).toBe(1);
    expect(fn.during(() => batch(() => [rows[7].n++, rows[7].n++]))).toBe(1);
  });

  it('is not called for other fields, a removal or a move', () => {
    const { rows, fn } = start((row) => row.n + row.place.city.length);
    const edits = [
      () => (rows[5].note = 'x'),
      () => (rows[5].place.street = 'x'),
      () => rows.shift(),
      () => rows.reverse(),
      () => rows.sort((a, b) => a.n - b.n),
      () => batch(() => rows.push(...rows.splice(3, 2))),
      () => batch(() => ([rows[1], rows[9]] = [rows[9], rows[1]])),
      () => reconcile(rows, rows.toReversed(), { key: (row) => row.id }),
    ];
    expect(edits.map(fn.during)).toEqual(edits.map(() => 0));
  });

  it('is called for each item that shares an edited child, or is listed twice', () => {
    const rows = makeRows(100);
    for (let at = 1; at < 20; at++) rows[at].place = rows[0].place;
    rows.push(rows[50]);
    const { fn } = start((row) => row.n + row.place.city.length, rows);
    expect(fn.during(() => (rows[0].place.city = 'c'))).toBe(20);
    expect(fn.during(() => rows[50].n++)).toBe(2);
  });

  it('is called once for each item when an outside input that it read changes', () => {
    const ui = observe({ floor: 1, other: 1 });
    const { fn } = start((row) => row.n - ui.floor);
    expect(fn.during(() => ui.other++)).toBe(0);
    expect(fn.during(() => batch(() => [ui.floor++, ui.floor++]))).toBe(100);
  });
});

describe('a mapped value', () => {
  it('depends on what was read for its own item, last time', () => {
    const rows = observe([
      { useA: true, a: 1, b: 1 },
      { useA: false, a: 1, b: 1 },
    ]);
    const fn = counted((row: any) => (row.useA ? row.a : row.b));
    view(rows).map(fn).live();
    expect(fn.during(() => rows[0].b++ + rows[1].a++)).toBe(0);
    rows[0].useA = false;
    expect(fn.during(() => rows[0].a++)).toBe(0);
    expect(fn.during(() => rows[0].b++)).toBe(1);
  });

  it('is made again if its item is edited between leaving and coming back', () => {
    const rows = makeRows(3);
    const notes = view(rows)
      .map((row) => row.note)
      .live();
    batch(() => {
      const row = rows.shift()!;
      row.note = 'moved';
      rows.push(row);
    });
    expect([...notes]).toEqual(['', '', 'moved']);
  });

  it('is kept when a sort before it moves its item', () => {
    const rows = makeRows(100);
    const fn = counted((row: any) => ({ id: row.id }));
    view(rows)
      .sort((a, b) => a.n - b.n)
      .map(fn)
      .live();
    expect(fn.during(() => (rows[5].n = -1))).toBe(0);
  });

  it('is followed item by item by later stages, even from outside the source', () => {
    const users = makeRows(100);
    const test = counted((user: any) => user.note);
    const noted = view(observe([3, 4, 5]))
      .map((id) => users[id])
      .filter(test)
      .count();
    expect(test.during(() => (users[4].note = 'x'))).toBe(1);
    expect(noted.value).toBe(1);
  });

  it('tracks more keys than rows can share', () => {
    const rows = observe(
      Array.from({ length: 300 }, (_, id) => ({ id, [`own${id}`]: 1, other: 1 })),
    );
    const fn = counted((row: any) => row[`own${row.id}`]);
    const total = view(rows).sum(fn);
    expect(fn.during(() => rows.forEach((row) => row.other++))).toBe(0);
    expect(fn.during(() => rows.forEach((row) => row[`own${row.id}`]++))).toBe(300);
    expect(total.value).toBe(600);
  });
});

describe('compare', () => {
  it.each([undefined, 20])('is called O(log n) times by any edit, with the end %s', (end) => {
    const rows = makeRows();
    const compare = counted((a: any, b: any) => a.n - b.n);
    const top = view(rows).sort(compare).slice(0, end).live();
    let most = 0;
    for (let n = 0; n < 200; n++) {
      const edits = [
        () => (top[0].n = SIZE + n),
        () => (rows[n * 13].n = -n),
        () => rows.push({ ...rows[0], n }),
        () => rows.splice(rows.indexOf(top[1]), 1),
      ];
      most = Math.max(most, ...edits.map(compare.during));
    }
    expect(most).toBeLessThanOrEqual(5 * LOG_SIZE);
    expect(compare.during(() => (rows[0].note = 'x'))).toBe(0);
  });

  it('is called about n times to find the top few, also after a batch that edits all', () => {
    const rows = makeRows();
    const compare = counted((a: any, b: any) => a.n - b.n);
    const build = () => view(rows).sort(compare).slice(0, 20).live();
    const editAll = () => batch(() => rows.forEach((row) => (row.n = -row.n - 1)));
    expect(compare.during(build)).toBeLessThan(SIZE * 1.1);
    expect(compare.during(editAll)).toBeLessThan(SIZE * 1.1);
  });

  it('is called for the new page alone when the page turns', () => {
    const ui = observe({ page: 0 });
    const compare = counted((a: any, b: any) => a.n - b.n);
    view(makeRows())
      .sort(compare)
      .slice(
        () => ui.page * 20,
        () => ui.page * 20 + 20,
      )
      .live();
    expect(compare.during(() => ui.page++)).toBeLessThanOrEqual(21 * (LOG_SIZE + 1));
    expect(compare.during(() => ui.page--)).toBeLessThanOrEqual(1);
  });
});
