/** Lets derived state, such as a view, put off its writes until it is read or the commit ends. */
import { journal } from './journal';

export const lazy = {
  /** Makes the writes that were put off. Missing while there are none. */
  flush: undefined as (() => void) | undefined,
  /** Above 0 while state is half told, as when some taps have seen an edit and others have not. */
  pauses: 0,
};

/** Call before trusting anything that was worked out from observed state, and cached. */
export function catchUp(): void {
  if (lazy.flush && lazy.pauses === 0 && !journal.rollingBack) lazy.flush();
}
