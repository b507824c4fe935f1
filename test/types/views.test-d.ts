import { observe, snapshot, view, type Live, type View } from 'notifying';
import { describe, expectTypeOf, it } from 'vitest';

interface Task {
  title: string;
  done: boolean;
}
const tasks = observe<Task[]>([]);

describe('view', () => {
  it('takes its item type from an array, a Set, the values of a Map or a result', () => {
    expectTypeOf(view(tasks)).toEqualTypeOf<View<Task>>();
    expectTypeOf(view(observe(new Set<Task>()))).toEqualTypeOf<View<Task>>();
    expectTypeOf(view(observe(new Map<string, Task>()))).toEqualTypeOf<View<Task>>();
    expectTypeOf(view(view(tasks).live())).toEqualTypeOf<View<Task>>();
    expectTypeOf(view(() => tasks)).toEqualTypeOf<View<Task>>();
    expectTypeOf(view(() => (tasks[0] ? new Map<string, Task>() : null))).toEqualTypeOf<
      View<Task>
    >();
    // @ts-expect-error: an object is no collection.
    view(observe({ tasks }));
  });

  it('maps and narrows', () => {
    expectTypeOf(view(tasks).map((task) => task.title)).toEqualTypeOf<View<string>>();
    const mixed = view(observe<(string | number)[]>([]));
    expectTypeOf(mixed.filter((item) => typeof item === 'string')).toEqualTypeOf<View<string>>();
    // @ts-expect-error: an index would go stale with every move.
    view(tasks).map((_task: Task, index: number) => index);
  });

  it('ends in read-only, Disposable results', () => {
    const list = view(tasks)
      .slice(0, () => 5)
      .live();
    const groups = view(tasks).groupBy((task) => task.done);
    const count = view(tasks).count();
    expectTypeOf(list).toEqualTypeOf<Live<readonly Task[]>>();
    expectTypeOf(groups).toEqualTypeOf<Live<ReadonlyMap<boolean, readonly Task[]>>>();
    expectTypeOf(count).toExtend<Disposable>();
    // @ts-expect-error: read-only.
    list.push(tasks[0]);
    // @ts-expect-error: read-only.
    count.value = 1;
    // @ts-expect-error: amounts are numbers.
    view(tasks).sum((task) => task.title);
  });

  it('has snapshots without the methods', () => {
    expectTypeOf(snapshot(view(tasks).live())).toEqualTypeOf<readonly Readonly<Task>[]>();
    expectTypeOf(snapshot(view(tasks).count())).toEqualTypeOf<{ readonly value: number }>();
  });
});
