/** JSON Pointers (RFC 6901), and paths in error messages. */
import { describe } from './errors';
import { isObject } from './values';

function toSegment(key: unknown): string {
  const text = `${key}`;
  return /[~/]/.test(text) ? `/${text.replaceAll('~', '~0').replaceAll('/', '~1')}` : `/${text}`;
}

export function toPointer(path: readonly unknown[]): string {
  let pointer = '';
  for (const key of path) pointer += typeof key === 'number' ? `/${key}` : toSegment(key);
  return pointer;
}

/** Stops after `limit` segments, so that a hostile pointer costs little. */
export function parsePointer(pointer: string, limit: number): string[] {
  if (pointer !== '' && pointer[0] !== '/') {
    throw new TypeError("A pointer is empty or starts with '/'.");
  }
  if (/~(?![01])/.test(pointer)) throw new TypeError("In a pointer, write '~' as '~0'.");
  return pointer
    .split('/', limit + 1)
    .slice(1)
    .map((segment) => segment.replaceAll('~1', '/').replaceAll('~0', '~'));
}

/** A path or pointer for people to read, cut short in the middle if it is long. */
export function formatPath(path: string | readonly unknown[]): string {
  const name = (key: unknown): string =>
    isObject(key) || typeof key === 'function' ? `(${describe(key)})` : String(key);
  const text = typeof path === 'string' ? path : toPointer(path.slice(0, 2000).map(name));
  if (text === '') return 'the root';
  return text.length > 200 ? `${text.slice(0, 100)}…${text.slice(-99)}` : text;
}
