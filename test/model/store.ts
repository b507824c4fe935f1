// A small issue tracker, written the way that apps write one, for all the tests of models.
import { hookSetters, reconcile } from 'notifying';
import { cached, holds, ignored, local, model, ref } from 'notifying/model';

export class User {
  id = 0;
  name = '';
  constructor() {
    hookSetters(this);
  }
}

export class Comment {
  text = '';
  author = null;
  constructor(readonly issue: Issue) {
    hookSetters(this);
  }
}

export class Issue {
  id = 0;
  title = '';
  due = new Date(0);
  assignee = null;
  parent = null;
  labels = [];
  watchers = new Set<any>();
  reviewers = new Map();
  comments = [];
  editing = false;
  draft = { text: '' };
  readonly #secret = 'private';

  constructor(readonly store: Store) {
    hookSetters(this);
  }

  get words() {
    return this.title.split(' ').length;
  }

  give(user) {
    this.assignee = user;
    this.editing = false;
  }

  reveal() {
    return this.#secret;
  }
}

export class Store {
  // Ahead of their targets, so that references are met first.
  issues: Issue[] = [];
  users = new Map<any, User>();
  labels = [];
  ui = { search: '', selected: null };
  constructor() {
    hookSetters(this);
  }
}

const userOf = (id, issue) => issue.store.users.get(id);

model(Comment, { issue: ignored, author: ref((id, comment) => userOf(id, comment.issue)) });
model(Issue, {
  store: ignored,
  assignee: ref(userOf),
  parent: ref((id, issue) => issue.store.issues.find((each) => each.id === id)),
  labels: ref((id, issue) => issue.store.labels.find((label) => label.id === id)),
  watchers: ref(userOf),
  reviewers: ref(userOf),
  comments: holds((_, issue) => new Comment(issue)),
  editing: local,
  draft: local,
  words: cached,
});
model(Store, {
  users: holds(() => new User()),
  issues: holds((_, store) => new Issue(store)),
  ui: local,
});

export const issueData = (id, fields = {}) => ({
  id,
  title: `Issue ${id}`,
  due: '1970-01-01T00:00:00.000Z',
  assignee: null,
  parent: null,
  labels: [],
  watchers: [],
  reviewers: {},
  comments: [],
  ...fields,
});

/** What a server sends for the store of `createStore`. */
export const storeData = (): any => ({
  issues: [
    issueData(10, {
      assignee: 1,
      parent: 11,
      labels: ['bug'],
      watchers: [1, 2],
      reviewers: { code: 2 },
      comments: [{ text: 'Hello', author: 2 }],
    }),
    issueData(11, { assignee: 1, parent: 10 }),
  ],
  users: { 1: { id: 1, name: 'Ann' }, 2: { id: 2, name: 'Bob' } },
  labels: [
    { id: 'bug', colour: 'red' },
    { id: 'idea', colour: 'blue' },
  ],
});

export function createStore(data = storeData()) {
  const store = new Store();
  reconcile(store, data);
  const [issue, other] = store.issues;
  const [ann, bob] = store.users.values();
  const [bug, idea] = store.labels;
  return { store, issue, other, ann, bob, bug, idea };
}
