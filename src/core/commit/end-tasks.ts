import { commit } from './commit';
import { deferError } from './delivery';

const endTasks = new Set<() => void>();

/** Runs `task` once as the open commit ends, before any listener. Its writes join the commit. */
export function atCommitEnd(task: () => void): void {
  endTasks.add(task);
  commit.runEndTasks = runEndTasks;
}

function runEndTasks(): void {
  for (const task of endTasks) {
    endTasks.delete(task);
    try {
      task();
    } catch (error) {
      deferError(error);
    }
  }
  commit.runEndTasks = undefined;
}
