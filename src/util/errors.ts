/** Error messages, and checks of arguments. */
import { isObject } from './values';

/** Names a value for an error message. */
export function describe(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  if (!isObject(value)) return `a ${typeof value}`;
  const name: string = Object.getPrototypeOf(value)?.constructor?.name ?? 'Object';
  return /^(Object|Array|Map|Set|Date)$/.test(name)
    ? `a plain ${name}`
    : `an instance of ${name || 'a class'}`;
}

export function wrongArgument(caller: string, needs: string, got: unknown, remedy = ''): TypeError {
  return new TypeError(`${caller}() needs ${needs} but got ${describe(got)}. ${remedy}`.trim());
}

export function requireFunction(caller: string, value: unknown): void {
  if (typeof value !== 'function') throw wrongArgument(caller, 'a function', value);
}

/** `Infinity` counts as whole. */
export function requireWhole(caller: string, name: string, value: number, least: number): void {
  if (value >= least && Math.floor(value) === value) return;
  throw new RangeError(
    `${caller}() needs a whole ${name} of ${least} or more but got ${String(value)}.`,
  );
}

/** What was thrown, for the message of an error that wraps it. */
export function reasonOf(cause: unknown): string {
  return cause instanceof Error ? cause.message : String(cause);
}
