import { hookSetters, observe } from 'notifying';
import { cached, holds, identifier, ignored, local, model, ref, type Roles } from 'notifying/model';
import { describe, expectTypeOf, it } from 'vitest';

class User {
  id = 0;
  name = '';
}

class Store {
  users = new Map<number, User>();
  issues: Issue[] = [];
  times: readonly Date[] | null = null;
}

class Issue {
  static count = 0;
  key = '';
  assignee: User | null = null;
  reviewer?: User;
  watchers = new Set<User>();
  private token = '';
  constructor(readonly store: Store) {
    hookSetters(this);
  }
  get words(): number {
    return this.token.length;
  }
  close(): void {}
}

describe('model', () => {
  it('returns its target', () => {
    const state = observe({ doc: { n: 0 }, ui: { search: '' } });
    expectTypeOf(model(Issue)).toEqualTypeOf<typeof Issue>();
    expectTypeOf(model(state, { ui: local })).toEqualTypeOf<typeof state>();
  });

  it('types the owner, and leaves ids and data open', () => {
    model(Issue, {
      key: identifier,
      store: ignored,
      words: cached,
      close: ignored,
      assignee: ref((id, issue) => {
        expectTypeOf(id).toBeAny();
        expectTypeOf(issue).toEqualTypeOf<Issue>();
        return issue.store.users.get(id);
      }),
      reviewer: ref((id: number, { store }) => store.users.get(id) ?? null, { id: 'id' }),
      watchers: ref((id, issue) => issue.store.users.get(id)),
    });
    model(Store, {
      users: holds(() => new User()),
      times: holds((iso) => new Date(iso)),
      issues: holds((data, store) => {
        expectTypeOf(data).toBeAny();
        expectTypeOf(store).toEqualTypeOf<Store>();
        return new Issue(store);
      }),
    });
    model(observe({ all: [new User()], best: null as User | null }), {
      best: ref((id, { all }) => all.find((user) => user.id === id)),
    });
  });

  it('checks names, roles and what their functions give', () => {
    // @ts-expect-error no such field
    model(Issue, { asignee: local });
    // @ts-expect-error a static member
    model(Issue, { count: local });
    // @ts-expect-error not a role
    model(Issue, { key: 'local' });
    // @ts-expect-error a role that has to be called
    model(Issue, { assignee: ref });
    // @ts-expect-error the field holds issues
    model(Store, { issues: holds(() => new User()) });
    // @ts-expect-error the field refers to a user
    model(Issue, { assignee: ref((_, issue) => issue.store) });
  });

  it('takes private fields by a type argument', () => {
    // @ts-expect-error its type does not show the field
    model(Issue, { token: local });
    model<Issue, 'token'>(Issue, {
      token: local,
      assignee: ref((id, issue) => issue.store.users.get(id)),
    });
    model<typeof Issue, 'token'>(Issue, { token: local });
    // @ts-expect-error not among those that were named
    model<Issue, 'token'>(Issue, { tokn: local });
  });

  it('takes abstract classes, private constructors and static blocks', () => {
    abstract class Entity {
      dirty = false;
    }
    class Note extends Entity {
      readonly #people = new Map<string, User>();
      author: User | null = null;
      private constructor() {
        super();
      }
      static {
        model(this, { author: ref((id, note) => note.#people.get(id)) });
      }
    }
    const shared: Roles<Entity> = { dirty: local };
    model(Entity, shared);
    model(Note, { ...shared });
  });
});
