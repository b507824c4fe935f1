/** What the monitor shows of a commit: a name, the writes and the state, all as JSON. */
import type { Change } from '../core/ports/edits';
import { actionHooks } from '../data/actions';
import { kindOf } from '../data/kinds';
import { hasToJson } from '../data/properties';
import { jsonOf, type JsonValue } from '../tracking/json/to-json';
import { Walk } from '../tracking/json/walk';
import { describe, reasonOf } from '../util/errors';
import { formatPath } from '../util/pointer';
import { isObject } from '../util/values';

/** More writes than this in one commit are counted, but not listed. */
const MAX_LISTED = 20;

/** Starts the note that stands for a value. */
export const NOT_SHOWN = '(not shown: ';

export interface NotedWrite {
  /** The outermost method of a model that was running. */
  readonly actionName: string | undefined;
  /** Such as `push /todos`. */
  readonly summary: string;
}

let runningAction: string | undefined;

export function nameActions(): void {
  actionHooks.runAction = (owner, name, method) => {
    const outer = runningAction;
    const className = owner.constructor?.name;
    runningAction ??=
      className && className !== 'Object' ? `${className}.${String(name)}` : String(name);
    try {
      return method();
    } finally {
      runningAction = outer;
    }
  };
}

export function noteWrite(change: Change, path: readonly unknown[]): NotedWrite {
  const place = 'key' in change ? [...path, change.key] : path;
  return {
    actionName: runningAction,
    summary: `${change.method} ${place.length > 0 ? formatPath(place) : '/'}`,
  };
}

export function actionFor(writes: readonly NotedWrite[]): object {
  const names = new Set(writes.map(({ actionName }) => actionName));
  names.delete(undefined);
  const more = writes.length > 1 ? ` and ${writes.length - 1} more` : '';
  const changes = writes.slice(0, MAX_LISTED).map(({ summary }) => summary);
  return { type: [...names].join(', ') || writes[0].summary + more, changes };
}

/** Like `toJson`, but what JSON cannot hold is shown as a note, and does not stop the rest. */
export function shownState(state: unknown): JsonValue {
  const walk = new ForgivingWalk();
  return walk.forgive(() => jsonOf(state, walk)) ?? null;
}

class ForgivingWalk extends Walk {
  override at<R>(key: unknown, value: unknown, visit: (value: unknown, walk: Walk) => R): R {
    return this.forgive(() => {
      // An element or another library's object may lead to megabytes.
      if (isObject(value) && !kindOf(value) && !hasToJson(value)) this.fail(describe(value));
      return super.at(key, value, visit);
    }) as R;
  }

  /** The note leaves the path out, as it stands at that path. */
  override fail(problem: string): never {
    throw new TypeError(problem.replace(/,$/, ''));
  }

  forgive<R>(convert: () => R): R | string {
    const depth = this.path.length;
    try {
      return convert();
    } catch (error) {
      this.path.length = depth;
      return `${NOT_SHOWN}${reasonOf(error)})`;
    }
  }
}
