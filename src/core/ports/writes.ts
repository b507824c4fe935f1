/**
 * The port for making a value observed: building its node, and turning its writes into records.
 * It is for `collections/`, `data/` and `owners/`, and for the few files that the lint rule names.
 */

export { nodesInCall, runCall } from '../commit/calls';
export { keyedChange, spliceChange, type EditDetail } from '../commit/edit';
export { allOrNothing } from '../commit/on-demand';
export { ProxyNode } from '../commit/proxy-node';
export { runSetter, throughHooks } from '../commit/setters';
export { release, retain } from '../commit/taps';
export { write, writeKey } from '../commit/write';
export { FIELDS, ownFieldStore, prototypeTraps } from '../graph/hooked';
export { childrenOf, inheritParents, linkChild, relinkAll, unlinkChild } from '../graph/links';
export {
  InPlaceNode,
  type AssignmentHook,
  type BackingStore,
  type FieldStore,
  type ItemStore,
  type NodeCache,
  type NodeRoles,
  type Saver,
  type Visit,
} from '../graph/node';
export { linkOf } from '../graph/parents';
export { copiedFrom, nodeOfRaw, PROBE, register } from '../graph/registry';
export { listenForGood, type Listener } from '../listen/subscribe';
export { beforeTracking, noteValue, reading } from '../read-hook';
export { noteProperty, readTraps } from '../reads/traps';
export { runBareSetter } from '../rollback/checkpoints';
export { ranksOf } from '../rollback/key-order';
