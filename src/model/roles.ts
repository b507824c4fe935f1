/** The roles that a model can give its members. */
import { requireFunction, wrongArgument } from '../util/errors';
import type { Key } from '../util/values';
import type { Role } from './role-types';

/* eslint-disable @typescript-eslint/no-explicit-any -- incoming data has no type yet */

export class FieldRole {
  constructor(
    readonly roleName: 'holds' | 'ref' | 'local' | 'ignored' | 'cached' | 'identifier',
    /** The `make` of `holds`, or the `find` of `ref`. */
    readonly callback?: (data: unknown, owner: object) => unknown,
    /** For `ref`, the key of a target's id, unless the target's own model names one. */
    readonly idKey: Key = 'id',
  ) {}
}

function createRole(...details: ConstructorParameters<typeof FieldRole>): never {
  return new FieldRole(...details) as never;
}

/**
 * The field owns its value, or each item of its collection. When data comes in for which no
 * instance is there, `make` gives one, and the library fills it.
 */
export function holds<Owner, Item>(make: (data: any, owner: Owner) => Item): Role<Owner, Item> {
  requireFunction('holds', make);
  return createRole('holds', make as never);
}

/**
 * The field points at something that is owned elsewhere, or holds a collection of such. It is sent
 * and stored as the target's id, and `find` gives the target for an id.
 */
export function ref<Owner, Item>(
  find: (id: any, owner: Owner) => Item | null | undefined,
  { id = 'id' }: { readonly id?: string } = {},
): Role<Owner, Item> {
  requireFunction('ref', find);
  if (typeof id !== 'string') throw wrongArgument('ref', 'the name of a field as its id', id);
  return createRole('ref', find as never, id);
}

/** The field is observed, but never sent, stored or undone. It is for the state of the UI. */
export const local: Role = /* @__PURE__ */ createRole('local');

/** The field is not observed, or the method is no action. It is for back-pointers and services. */
export const ignored: Role = /* @__PURE__ */ createRole('ignored');

/** The getter's value is kept until something that it read changes. */
export const cached: Role = /* @__PURE__ */ createRole('cached');

/** The field is the instance's id, in place of `id`. */
export const identifier: Role = /* @__PURE__ */ createRole('identifier');

/** Whether a field with this role is no part of the data. */
export function isLeftOut(role: FieldRole | undefined): boolean {
  return role?.roleName === 'local' || role?.roleName === 'ignored';
}

/** Whether the role applies to each item, if its field holds a collection. */
export function appliesToItems(role: FieldRole | undefined): role is FieldRole {
  return role?.roleName === 'holds' || role?.roleName === 'ref';
}
