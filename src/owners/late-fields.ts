import { beforeTracking, type InstanceNode } from '../core/ports/writes';

/**
 * Owners whose subclass may be about to declare more fields. Nothing sees a read of such a field,
 * so they are looked at again before any tracking starts.
 */
const recent: InstanceNode[] = [];
const MAX_RECENT = 1000;

export function expectMoreFields(node: InstanceNode): void {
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
