/** The net difference between two snapshots, as paths or as a JSON patch. */
import { deepEqual, shapeOf } from '../../copying/equal';
import { snapshotSources } from '../../core/ports/graph';
import { fieldsOf } from '../../data/fields';
import { hasToJson } from '../../data/properties';
import { FOR_JSON } from '../../data/purposes';
import { toPointer } from '../../util/pointer';
import { ABSENT } from '../../util/values';
import { checkMapKey, jsonOf, type JsonValue } from '../json/to-json';
import { Walk } from '../json/walk';
import type { JsonPatch } from '../patches/patch';
import { compareSnapshots } from './differences';

export function changedPaths(before: unknown, after: unknown): unknown[][] {
  const walk = new Walk();
  const paths: unknown[][] = [];
  const note = (): void => {
    const last = paths.at(-1);
    const repeats =
      last?.length === walk.path.length && last.every((key, at) => Object.is(key, walk.path[at]));
    if (!repeats) paths.push([...walk.path]);
  };
  compareSnapshots(before, after, walk, {
    isWhole: isSaved,
    properties: (object) => fieldsOf(object),
    value: note,
    splice: note,
    reorder: note,
  });
  return paths;
}

function isSaved(part: object): boolean {
  return !!snapshotSources.get(part)?.saver;
}

export function netPatch(before: unknown, after: unknown): JsonPatch[] {
  const walk = new Walk();
  const patches: JsonPatch[] = [];
  const json = (value: unknown, ...keys: unknown[]): JsonValue | undefined =>
    value === ABSENT ? undefined : jsonOf(value, new Walk([...walk.path, ...keys]));

  compareSnapshots(before, after, walk, {
    isWhole: (part) => isSaved(part) || hasToJson(part),
    properties: (object) => (shapeOf(object) === 'object' ? fieldsOf(object, FOR_JSON) : new Map()),
    value(mine, theirs, holder) {
      if (holder instanceof Map) {
        // A removed key cannot collide with the Map's other keys, so only its type is checked.
        const others = theirs === ABSENT ? new Map() : holder;
        checkMapKey(others, walk.path.at(-1), new Walk(walk.path.slice(0, -1)));
      }
      const isItem = Array.isArray(holder) || !holder;
      const [old, value] = [json(mine), json(theirs)].map((side) => side ?? (isItem ? null : side));
      const path = toPointer(walk.path);
      if (deepEqual(old, value)) return;
      if (value === undefined) patches.push({ op: 'remove', path });
      else patches.push({ op: old === undefined ? 'add' : 'replace', path, value });
    },
    splice(index, count, added) {
      const pointer = toPointer(walk.path);
      for (let at = count - 1; at >= 0; at--)
        patches.push({ op: 'remove', path: `${pointer}/${index + at}` });
      added.forEach((item, at) => {
        patches.push({
          op: 'add',
          path: `${pointer}/${index + at}`,
          value: json(item, index + at) ?? null,
        });
      });
    },
    reorder() {},
  });
  return patches;
}
