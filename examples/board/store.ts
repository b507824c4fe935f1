// The board's state: plain classes, and a model for each that says what its fields are for.
import { batch, clone, hookSetters, reconcile, view } from 'notifying';
import { cached, holds, ignored, local, model, ref } from 'notifying/model';

export type Status = 'backlog' | 'doing' | 'review' | 'done';
export const STATUSES: readonly Status[] = ['backlog', 'doing', 'review', 'done'];

export class User {
  id = '';
  name = '';
  hue = 0;

  constructor() {
    hookSetters(this);
  }

  rename(name: string) {
    this.name = name.trim() || this.name;
  }
}
model(User);

export class Label {
  id = '';
  name = '';
  hue = 0;

  constructor() {
    hookSetters(this);
  }
}
model(Label);

export class Issue {
  id = 0;
  title = '';
  notes = '';
  status: Status = 'backlog';
  movedAt = 0;
  assignee: User | null = null;
  labels = new Set<Label>();

  constructor(readonly board: Board) {
    hookSetters(this);
  }

  get searchText() {
    const labels = [...this.labels].map((label) => label.name);
    return [`#${this.id}`, this.title, this.assignee?.name, ...labels].join(' ').toLowerCase();
  }

  moveTo(status: Status) {
    if (status === this.status) return;
    this.status = status;
    this.movedAt = Date.now();
  }

  toggleLabel(label: Label) {
    if (!this.labels.delete(label)) this.labels.add(label);
  }
}
model(Issue, {
  board: ignored,
  assignee: ref((id, issue) => issue.board.users.get(id)),
  labels: ref((id, issue) => issue.board.labels.get(id)),
  searchText: cached,
});

export class Board {
  users = new Map<string, User>();
  labels = new Map<string, Label>();
  issues: Issue[] = [];

  search = '';
  /** The form edits this copy of an issue, so cancelling has nothing to take back. */
  draft: Issue | null = null;
  request: 'none' | 'pending' | 'done' | 'failed' = 'none';
  storageFailed = false;

  /** The issues that match the search, by status, with the last one moved on top. */
  readonly columns: ReadonlyMap<Status, readonly Issue[]>;

  constructor() {
    hookSetters(this);
    this.columns = view(() => this.issues)
      .filter((issue) => this.words.every((word) => issue.searchText.includes(word)))
      .sort((a, b) => b.movedAt - a.movedAt)
      .groupBy((issue) => issue.status);
  }

  get words() {
    return this.search.toLowerCase().match(/\S+/g) ?? [];
  }

  findIssue(id: number) {
    return this.issues.find((issue) => issue.id === id);
  }

  edit(issue: Issue) {
    this.draft = clone(issue);
  }

  saveEdit() {
    const issue = this.draft && this.findIssue(this.draft.id);
    if (issue) reconcile(issue, this.draft);
    this.draft = null;
  }

  cancelEdit() {
    this.draft = null;
  }

  deleteEdited() {
    this.issues = this.issues.filter((issue) => issue.id !== this.draft?.id);
    this.draft = null;
  }

  /** Takes the server's copy, as one undo step: undoing it brings back the edits it replaced. */
  fetch() {
    // The first load is external, so that undo never empties the board.
    return this.ask('/api/board', (data: unknown) =>
      batch(() => reconcile(this, data), { external: this.issues.length === 0 }),
    );
  }

  /** Takes the team's latest moves. They are external, so undo leaves them and still works. */
  fetchMoves() {
    return this.ask('/api/moves', (moves: Partial<Issue>[]) => {
      const apply = () => {
        for (const move of moves) {
          const issue = this.findIssue(move.id!);
          if (issue) reconcile(issue, move);
        }
      };
      batch(apply, { external: true });
    });
  }

  async ask<T>(url: string, use: (data: T) => void) {
    if (this.request === 'pending') return;
    this.request = 'pending';
    try {
      const response = await fetch(url);
      if (!response.ok) throw new Error(`The server answered ${response.status}.`);
      use(await response.json());
      this.request = 'done';
    } catch (error) {
      console.warn(error);
      this.request = 'failed';
    }
  }
}
model(Board, {
  users: holds(() => new User()),
  labels: holds(() => new Label()),
  issues: holds((_data, board) => new Issue(board)),
  search: local,
  draft: local,
  request: local,
  storageFailed: local,
  columns: ignored,
  words: cached,
});
