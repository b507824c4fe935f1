/** Checks the `methods`, `save` and `restore` that `notifyingType` and `hookMethods` are given. */
import type { Saver } from '../core/ports/writes';
import { wrongArgument } from '../util/errors';
import { inheritedProperties } from '../util/properties';
import { findBuiltin } from './builtins';
import { isWrapped, type Methods } from './wrap';

/** Checks `methods` against `holder`, a prototype or an instance. */
export function checkMethods(caller: string, holder: object, methods: Methods | undefined): void {
  if (methods === 'all') return;
  if (methods === undefined && (isWrapped(holder) || findBuiltin(holder).length > 0)) return;
  if (!Array.isArray(methods)) {
    const needs = `the methods that change ${holder.constructor?.name}`;
    throw wrongArgument(caller, needs, methods, "List their names, or pass 'all'.");
  }
  const members = inheritedProperties(holder);
  for (const name of methods) {
    if (typeof members.get(name)?.value === 'function') continue;
    throw new TypeError(
      `${caller}() found no method '${String(name)}' on ${holder.constructor?.name}. Check the list of methods.`,
    );
  }
}

export function toSaver({ save, restore }: Partial<Saver<never, never>> = {}): Saver | undefined {
  if (typeof save === 'function' && typeof restore === 'function')
    return { save, restore } as Saver;
  if (!save && !restore) return undefined;
  throw new TypeError('save and restore go together. Give both as functions, or neither.');
}
