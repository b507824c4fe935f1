// A short use of the core, tracking, views, signals and models. `same` throws if its two arguments differ.
const n = require('notifying');
const { holds, model, ref } = require('notifying/model');
const { computed, effect } = require('notifying/signals');

class Task {
  tags = new Set();
  due = new Date(0);
  #points = 1;
  constructor(title) {
    this.title = title;
    n.hookSetters(this);
  }
  get points() {
    return this.#points;
  }
  set points(points) {
    this.#points = points;
  }
}

class Queue extends n.NotifyingArray {
  get last() {
    return this[this.length - 1];
  }
}

module.exports = async function scenario(same) {
  const state = n.observe({ tasks: [new Task('b')], notes: new Map(), queue: new Queue() });
  const replica = n.observe(n.toJson(state));
  const history = n.createHistory(state);
  const titles = n
    .view(state.tasks)
    .map((task) => task.title)
    .sort()
    .live();
  const count = computed(() => state.tasks.length);
  const [paths, years] = [[], []];
  n.subscribe(state, (changes) => paths.push(changes[0].path.join('.')));
  n.onPatch(state, (patches) => n.applyPatch(replica, patches));
  effect(() => years.push(new Date(state.tasks[0].due).getUTCFullYear()));
  const before = n.snapshot(state);

  state.tasks.push(new Task('a'));
  state.tasks[0].tags.add('urgent');
  state.tasks[0].due.setUTCFullYear(2040);
  state.tasks[0].points = 3;
  state.queue.push('job');
  state.notes.set(1, { text: '' });
  state.notes.get(1).text = 'late';
  same(paths, ['tasks', 'tasks.0.tags', 'tasks.0.due', 'tasks.0', 'queue', 'notes', 'notes.1']);
  same(
    [Array.from(titles), count.value, years, state.queue.last],
    [['a', 'b'], 2, [1970, 2040], 'job'],
  );
  same(n.toJson(replica), n.toJson(state));

  const copy = n.clone(state.tasks[0]);
  copy.tags.clear();
  same([copy === state.tasks[0], copy instanceof Task, state.tasks[0].tags.size], [false, true, 1]);
  same(Reflect.ownKeys(n.snapshot(state).notes.get(1)), ['text']);

  n.reconcile(state.notes, new Map([[2, { text: 'other' }]]));
  while (history.undo());
  same([n.toJson(state), n.toJson(replica)], [n.toJson(before), n.toJson(before)]);
  same([Array.from(titles), state.tasks[0].points], [['b'], 1]);

  const plan = model(n.observe({ next: null, tasks: [] }), {
    next: ref((title, { tasks }) => tasks.find((task) => task.title === title), { id: 'title' }),
    tasks: holds(() => new Task('')),
  });
  n.reconcile(plan, { next: 'c', tasks: [{ title: 'c', tags: ['new'] }] });
  same([plan.next.points, plan.next.tags.has('new'), n.toJson(plan).next], [1, true, 'c']);
};
