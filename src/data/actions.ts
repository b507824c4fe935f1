/** Lets `notifying/devtools` learn which method of a model is running. */
export const actionHooks: {
  runAction?(owner: object, name: PropertyKey, method: () => unknown): unknown;
} = {};
