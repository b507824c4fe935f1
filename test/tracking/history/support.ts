import { batch } from 'notifying';

/** Runs `fn` as another writer's commit. */
export const external = (fn: () => unknown) => batch(fn, { external: true });

/** Undoes or redoes to the end, and returns how many steps that took. */
export function travelAll(travel: () => unknown) {
  let steps = 0;
  while (travel()) steps++;
  return steps;
}
