/** How state is laid out in a document, as docs/yjs.md describes. Version 1 must stay readable. */
import { plainKind } from '../../collections/builtins';
import type { Kind } from '../../core/ports/graph';
import { roleHooks } from '../../data/roles';
import type { Walk } from '../../tracking/json/walk';
import { describe } from '../../util/errors';
import { ABSENT, isObject, isPrimitive } from '../../util/values';

/** The key whose value says that a Y.Map or a plain object stands for something else. */
export const TAG = '$notifying';
export const TAGS: Partial<Record<Kind, string>> = { map: 'Map@1', set: 'Set@1', date: 'Date@1' };
const VALUE = 'Value@1';
const HOLE = 'Hole@1';
/** Starts a key that is written as a literal. */
const ESCAPE = '$:';

/** Yjs sends strings as UTF-8, so peers would receive a lone surrogate as U+FFFD. */
const LONE_SURROGATE = /\p{Surrogate}/u;
const KEYWORDS: Record<string, unknown> = { true: true, false: false, null: null, undefined };

function toLiteral(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  return typeof value === 'bigint' ? `${value}n` : `${value}`;
}

/** `ABSENT` unless `text` is exactly what `toLiteral` writes. */
function fromLiteral(text: string): unknown {
  let value: unknown = Object.hasOwn(KEYWORDS, text) ? KEYWORDS[text] : Number(text);
  try {
    if (text[0] === '"') value = JSON.parse(text);
    else if (text.endsWith('n')) value = BigInt(text.slice(0, -1));
  } catch {
    return ABSENT;
  }
  return toLiteral(value) === text ? value : ABSENT;
}

/** Also recognises a Uint8Array from another realm, as a Buffer is under Jest. */
function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && Reflect.get(value, Symbol.toStringTag) === 'Uint8Array';
}

/** The name in a Y.Map for a property, a Map's key or a Set's member. */
export function toName(key: unknown): string {
  const isPlain =
    typeof key === 'string' &&
    key !== TAG &&
    key !== '__proto__' &&
    !key.startsWith(ESCAPE) &&
    !LONE_SURROGATE.test(key);
  return isPlain ? key : ESCAPE + toLiteral(key);
}

export function checkKey(key: unknown, walk: Walk): void {
  if (isPrimitive(key)) return;
  roleHooks.requireId?.(key, walk);
  const remedy =
    'An identity means nothing on another machine. Use an id, or give the field the role ref in model().';
  walk.fail(`${describe(key)} as a Map key or Set member`, remedy);
}

export function fromName(name: string, kind: Kind, walk: Walk): unknown {
  const key = name.startsWith(ESCAPE) ? fromLiteral(name.slice(ESCAPE.length)) : name;
  const fits =
    kind === 'date' ? key === 'time' : kind === 'map' || kind === 'set' || typeof key === 'string';
  if (key !== ABSENT && fits && toName(key) === name) return key;
  return malformed(`the key '${name}'`, walk);
}

/** Encodes a value without children as an atom, which Yjs stores whole. `ABSENT` encodes a hole. */
export function toAtom(value: unknown, walk: Walk): unknown {
  if (typeof value === 'string' ? !LONE_SURROGATE.test(value) : value === null) return value;
  if (typeof value === 'number' || typeof value === 'boolean') return value;
  if (value === ABSENT) return { [TAG]: HOLE };
  if (isPrimitive(value)) return { [TAG]: VALUE, literal: toLiteral(value) };
  if (isBytes(value)) return new Uint8Array(value);
  return cannotHold(value, walk);
}

export function cannotHold(value: unknown, walk: Walk): never {
  const remedy =
    'Store plain data or an instance that has been through hookSetters(), or give the field the role local or ignored in model().';
  return walk.fail(`${describe(value)}, which Yjs cannot hold,`, remedy);
}

export function fromAtom(atom: unknown, walk: Walk): unknown {
  if (!isObject(atom)) return atom;
  if (isBytes(atom)) return new Uint8Array(atom);
  const { [TAG]: tag, literal } = atom as Record<string, unknown>;
  if (tag === HOLE) return ABSENT;
  // A plain object with the key `__proto__` comes out of Yjs's decoder with a different prototype.
  if (atom.constructor === Object && plainKind(atom) !== 'object') {
    malformed("the key '__proto__'", walk);
  }
  if (tag === undefined) malformed(describe(atom), walk);
  if (tag !== VALUE) unknownTag(tag, walk);
  const value = typeof literal === 'string' ? fromLiteral(literal) : ABSENT;
  return value === ABSENT ? malformed('a bad literal', walk) : value;
}

export function isAtomOf(atom: unknown, value: unknown, walk: Walk): boolean {
  if (isBytes(atom)) return isBytes(value) && `${atom}` === `${value}`;
  return Object.is(fromAtom(atom, walk), value);
}

export function kindOfTag(tag: unknown, walk: Walk): Kind {
  const kind = (Object.keys(TAGS) as Kind[]).find((each) => TAGS[each] === tag);
  return kind ?? unknownTag(tag, walk);
}

function unknownTag(tag: unknown, walk: Walk): never {
  const name = typeof tag === 'string' ? `'${tag}'` : describe(tag);
  return walk.fail(`the unknown tag ${name}`, 'If a newer notifying wrote it, update this one.');
}

export function malformed(what: string, walk: Walk): never {
  return walk.fail(`${what}, which state cannot hold,`, 'Remove it from the Yjs document.');
}
