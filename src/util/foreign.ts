/** What has to be known of other libraries' values, which look like plain data. */

/** React's elements, components and contexts. */
export function belongsToReact(value: object): boolean {
  return '$$typeof' in value;
}

/** What one of Vue's Proxies wraps, or else the value itself. */
export function withoutVue(value: object): object {
  try {
    return (value as { __v_raw?: object }).__v_raw ?? value;
  } catch {
    return value;
  }
}

/** Not so for frozen data, nor for Svelte's state and Immer's drafts, which refuse a prototype. */
export function canChangePrototype(value: object): boolean {
  try {
    return (
      Object.isExtensible(value) && Reflect.setPrototypeOf(value, Object.getPrototypeOf(value))
    );
  } catch {
    return false;
  }
}
