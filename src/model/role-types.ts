/** The types that check a model's roles against its fields. */

declare const FITS: unique symbol;

/** What a field of an `Owner` is for. `Item` is the type of its value, or of each item in that. */
export interface Role<Owner = unknown, Item = never> {
  readonly [FITS]: (owner: Owner) => Item;
}

/** What a role applies to in a field of this type. */
type ItemOf<Value> =
  Value extends ReadonlyMap<unknown, infer Item>
    ? Item
    : Value extends ReadonlySet<infer Item> | readonly (infer Item)[]
      ? Item
      : Value;

/**
 * Roles by the names of an `Owner`'s members. `Private` lists those that its type does not show.
 */
export type Roles<Owner, Private extends PropertyKey = never> = {
  readonly [Key in keyof Owner]?: Role<Owner, ItemOf<Owner[Key]>>;
} & { readonly [Key in Private]?: Role<Owner, unknown> };

/** The instances of a class, whose constructor may be private, or else the object itself. */
export type InstanceOf<Target> = Target extends { readonly prototype: infer Instance }
  ? Instance
  : Target;
