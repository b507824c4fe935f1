/** The port for asking who holds whom. Nothing here changes the graph. */

export { Node, nodeCount, type Kind } from '../graph/node';
export {
  countParents,
  isShared,
  keyOf,
  keysOf,
  parentsOf,
  selfAndAncestors,
  timesHeld,
} from '../graph/parents';
export {
  isObserved,
  nodeOf,
  nodeOfEitherForm,
  otherFormOf,
  requireNode,
  snapshotSources,
} from '../graph/registry';
export { pathOf, type Route } from '../graph/routes';
