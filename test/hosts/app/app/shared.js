// Both kinds of component import this, so a server component loads `notifying/react` too.
import { useSnapshot } from 'notifying/react';

export const label = 'Clicks';

export function useSummary(state) {
  const { clicks, since, tags } = useSnapshot(state);
  return `${clicks} since ${since.getUTCFullYear()}, ${[...tags]}`;
}
