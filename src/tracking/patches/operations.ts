/** Validates one operation of an untrusted patch, and parses its paths. */
import { describe } from '../../util/errors';
import { parsePointer } from '../../util/pointer';
import { ABSENT, isObject } from '../../util/values';
import { MAX_DEPTH } from '../json/walk';

export interface Path {
  readonly segments: readonly unknown[];
  readonly isPointer: boolean;
}

export interface Operation {
  readonly op: 'add' | 'remove' | 'replace' | 'move' | 'copy' | 'test';
  readonly path: Path;
  readonly from: Path | undefined;
  /** `ABSENT` for a hole. */
  readonly value: unknown;
  /** Whether to drop a setter's other writes, because they have operations of their own. */
  readonly bare?: boolean;
}

const OPS = ['add', 'remove', 'replace', 'move', 'copy', 'test'];

export function parseOperation(patch: unknown): Operation {
  if (!isObject(patch) || Array.isArray(patch)) {
    throw new TypeError(`An operation is an object with op and path, not ${describe(patch)}.`);
  }
  const given = patch as Record<string, unknown>;
  const op = given.op as Operation['op'];
  if (!OPS.includes(op)) throw new TypeError(`Its op is not one of ${OPS.join(', ')}.`);
  const path = parsePath('path', given.path);
  const from = op === 'move' || op === 'copy' ? parsePath('from', given.from) : undefined;
  if (from || op === 'remove') return { op, path, from, value: undefined };
  if (path.isPointer ? given.value === undefined : !('value' in given)) {
    throw new TypeError(`'${op}' needs a value.`);
  }
  const isHole = given.hole === true && !path.isPointer && op !== 'test';
  const bare = given.bare === true && !path.isPointer && op === 'replace' && !isHole;
  return { op, path, from, value: isHole ? ABSENT : given.value, bare };
}

function parsePath(name: string, path: unknown): Path {
  const isPointer = typeof path === 'string';
  if (!isPointer && !Array.isArray(path)) {
    throw new TypeError(
      `Its ${name} has to be a pointer or an array of keys, not ${describe(path)}.`,
    );
  }
  const segments: unknown[] = isPointer ? parsePointer(path, MAX_DEPTH + 1) : path;
  if (segments.length <= MAX_DEPTH) return { segments, isPointer };
  throw new RangeError(`Its ${name} is over ${MAX_DEPTH} levels deep.`);
}
