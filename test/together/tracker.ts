// The edits of the test of models in all layers, and what it holds each copy of the store to.
import fc from 'fast-check';
import { isObserved } from 'notifying';
import { expect } from 'vitest';
import { Comment, Issue, Store, User } from '../model/store';
import { choose } from '../support/state';
import { picks } from './board';

const userIn = (store: Store, pick) => choose([...store.users.values()], pick) ?? null;
const onIssue = (write) => (store: Store, numbers) =>
  store.issues.length > 0 && write(choose(store.issues, numbers.at), store, numbers);
const onBoth = (write) =>
  onIssue(
    (issue, store, numbers) =>
      store.users.size > 0 && write(issue, userIn(store, numbers.to), numbers),
  );

/** `id` is one that nothing has had. */
export const edits: Record<string, (store: Store, numbers: { at; to; id }) => unknown> = {
  addIssue(store, { at, to, id }) {
    const issue = Object.assign(new Issue(store), { id, assignee: userIn(store, at) });
    store.issues.splice(to % (store.issues.length + 1), 0, issue);
  },
  removeIssue: (store, { at }) => store.issues.splice(at % (store.issues.length + 1), 1),
  filterIssues: onIssue(
    (issue, store) => (store.issues = store.issues.filter((each) => each !== issue)),
  ),
  moveIssue: (store, { at, to }) =>
    store.issues.splice(to % 3, 0, ...store.issues.splice(at % 3, 1)),
  reverse: (store) => store.issues.reverse(),
  renumberIssue: onIssue((issue, _, { id }) => (issue.id = id)),
  retitle: onIssue((issue, _, { to }) => (issue.title = `t${to % 3}`)),
  postpone: onIssue((issue, _, { to }) => issue.due.setTime(to % 4)),
  nest: onIssue((issue, store, { to }) => (issue.parent = choose(store.issues, to))),

  addUser: (store, { id }) => store.users.set(id, Object.assign(new User(), { id })),
  removeUser: (store, { at }) => store.users.delete(userIn(store, at)?.id),
  renameUser: (store, { at, to }) =>
    store.users.size > 0 && (userIn(store, at).name = `n${to % 3}`),
  renumberUser(store, { at, id }) {
    const user = userIn(store, at);
    if (!user) return;
    store.users.delete(user.id);
    user.id = id;
    store.users.set(id, user);
  },
  assign: onIssue((issue, store, { to }) => issue.give(to % 4 ? userIn(store, to) : null)),
  watch: onBoth((issue, user) => issue.watchers.delete(user) || issue.watchers.add(user)),
  review: onBoth((issue, user, { at }) => issue.reviewers.set(`r${at % 2}`, user)),
  unreview: onIssue((issue) => issue.reviewers.clear()),
  comment: onBoth((issue, author) =>
    issue.comments.push(Object.assign(new Comment(issue), { author })),
  ),
  uncomment: onIssue((issue) => issue.comments.shift()),

  addLabel: (store, { id }) => store.labels.push({ id: `l${id}`, colour: 'green' }),
  removeLabel: (store, { at }) => store.labels.splice(1 + (at % 3), 1),
  renumberLabel: (store, { at, id }) => (choose(store.labels, at).id = `l${id}`),
  label: onIssue((issue, store, { to }) => issue.labels.push(choose(store.labels, to))),
  unlabel: onIssue((issue) => (issue.labels = issue.labels.slice(1))),
};

export const editLists = fc.array(fc.tuple(fc.constantFrom(...Object.keys(edits)), picks), {
  minLength: 1,
  maxLength: 4,
});

/** The store as JSON, written out by code that knows nothing of roles. */
export function dataOf({ issues, users, labels }: Store): any {
  const id = (target) => target?.id ?? null;
  const each = (map, convert) =>
    Object.fromEntries([...map].map(([key, value]) => [key, convert(value)]));
  return {
    issues: [...issues].map((issue) => ({
      id: issue.id,
      title: issue.title,
      due: issue.due.toISOString(),
      assignee: id(issue.assignee),
      parent: id(issue.parent),
      labels: [...issue.labels].map(id),
      watchers: [...issue.watchers].map(id),
      reviewers: each(issue.reviewers, id),
      comments: [...issue.comments].map(({ text, author }) => ({ text, author: id(author) })),
    })),
    users: each(users, (user) => ({ id: user.id, name: user.name })),
    labels: [...labels].map((label) => ({ ...label })),
  };
}

export const unordered = (data) => ({
  ...data,
  issues: data.issues.map((issue) => ({ ...issue, watchers: [...issue.watchers].sort() })),
});

/** Checks the classes and the back-pointers, and that each reference is to the store's own entity. */
export function expectWired(store: Store): void {
  function expectTarget(target, entities) {
    const own = [...entities].find(({ id }) => id === target?.id);
    if (own) expect(target === own, `the reference to ${own.id}`).toBe(true);
  }
  for (const [key, user] of store.users) {
    expect([key, user instanceof User, isObserved(user)]).toEqual([user.id, true, true]);
  }
  for (const issue of store.issues) {
    expect([issue instanceof Issue, issue.store === store]).toEqual([true, true]);
    for (const comment of issue.comments) {
      expect([comment instanceof Comment, comment.issue === issue]).toEqual([true, true]);
    }
    const { assignee, watchers, reviewers, comments } = issue;
    const people = [
      assignee,
      ...watchers,
      ...reviewers.values(),
      ...comments.map(({ author }) => author),
    ];
    for (const person of people) expectTarget(person, store.users.values());
    for (const label of issue.labels) expectTarget(label, store.labels);
    expectTarget(issue.parent, store.issues);
  }
}
