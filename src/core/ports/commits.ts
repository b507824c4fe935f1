/** The port for running in a commit, acting at its end, and being served like a listener. */

export { batchIfWriting } from '../commit/batch';
export { currentCommit, inCommit, inTaggedCommit, isCommitOpen, type Tag } from '../commit/commit';
export { deferError } from '../commit/delivery';
export { atCommitEnd } from '../commit/end-tasks';
export { catchUp, putOff, withoutCatchingUp } from '../commit/put-off';
export { deliverEach, openChannel } from '../listen/channel';
export { ListenerTask } from '../listen/listener-task';
export {
  DISPOSE,
  subscription,
  unsubscriber,
  type Unsubscribe,
  type WithDispose,
} from '../listen/subscription';
