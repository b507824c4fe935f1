import type { Node } from '../core/ports/graph';
import { beforeTracking, type InPlaceNode } from '../core/ports/writes';

/**
 * Instances that were just hooked, perhaps by a base class's constructor. A subclass then declares
 * its fields, which no trap sees. So each is looked at again in a microtask, or before reads are
 * tracked.
 */
const recent: InPlaceNode[] = [];
const MAX_RECENT = 1000;

export function expectMoreFields(node: InPlaceNode): void {
  if (recent.length === 0) {
    void Promise.resolve().then(pickUpRecent);
    beforeTracking.add(pickUpRecent);
  }
  if (recent.length >= MAX_RECENT) pickUpRecent();
  recent.push(node);
}

function pickUpRecent(): void {
  while (recent.length > 0) recent.pop()!.fields!.pickUp();
}

/**
 * Spares the last look at an instance whose constructor is done, and which has been adopted since.
 */
export function expectNoMoreFields(node: Node): void {
  if (recent.at(-1) === node) recent.pop();
}
