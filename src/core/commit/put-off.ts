/** Lets derived state, such as a view, put its writes off until it is read or the commit ends. */
import { atCommitEnd } from './end-tasks';
import { journal } from './journal';

export const putOffWork = {
  /** Makes the writes that were put off, if that is safe now. Missing while there are none. */
  run: undefined as (() => void) | undefined,
  /** Above 0 while it must not run, as when some taps have seen an edit and others have not. */
  pauses: 0,
};

let task: () => void;

/**
 * Runs `work` at the next `catchUp`, or else as the open commit ends. There is room for one task.
 */
export function putOff(work: () => void): void {
  task = work;
  putOffWork.run = runIfSafe;
  atCommitEnd(runTask);
}

function runIfSafe(): void {
  if (putOffWork.pauses === 0 && !journal.rollingBack) runTask();
}

function runTask(): void {
  task();
  putOffWork.run = undefined;
}

/** Call before trusting anything that was worked out from observed state, and cached. */
export function catchUp(): void {
  putOffWork.run?.();
}

/** Runs `fn`, whose reads are not to set off the work that was put off. */
export function withoutCatchingUp(fn: () => void): void {
  putOffWork.pauses++;
  try {
    fn();
  } finally {
    putOffWork.pauses--;
  }
}
