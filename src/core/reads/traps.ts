/** Any trap slows a read down, so Proxies have their read traps only while reads are tracked. */
import { toIndex } from '../../util/arrays';
import { describeOwn } from '../../util/properties';
import type { Key } from '../../util/values';
import { ProxyNode } from '../commit/proxy-node';
import { ownFieldStore, prototypeTraps } from '../graph/hooked';
import { answerProbe, PROBE } from '../graph/registry';
import { beforeTracking, HIDDEN, KEYS, noteRead, noteValue, reading } from '../read-hook';

export const readTraps = {
  get(this: ProxyNode, raw: object, key: Key, receiver: unknown): unknown {
    if (reading.hook) noteProperty(this, key);
    else dropReadTraps();
    return noteValue(Reflect.get(raw, key, receiver));
  },
  has(this: ProxyNode, raw: object, key: Key): boolean {
    if (key === PROBE) return answerProbe(this);
    noteProperty(this, key, true);
    return key in raw;
  },
  getOwnPropertyDescriptor(this: ProxyNode, raw: object, key: Key): PropertyDescriptor | undefined {
    // `Object.keys` and `hasOwn` come through here, and do not depend on the value.
    noteProperty(this, key, true);
    return describeOwn(raw, key);
  },
  ownKeys(this: ProxyNode, raw: object): Key[] {
    noteRead(this, KEYS);
    return Reflect.ownKeys(raw);
  },
};

export function noteProperty(node: ProxyNode, key: Key, presence?: boolean): void {
  if (!reading.hook) return;
  const { raw, kind } = node;
  const index = kind === 'array' ? toIndex(key) : -1;
  if (index >= 0) noteRead(node, index, presence);
  // Looking an array's method up is no read: `list.push(x)` does not depend on the list.
  else if (kind !== 'array' || Object.hasOwn(raw, key) || !(key in raw))
    noteRead(node, key, presence);
}

/**
 * The `get` trap of a hooked instance's prototype, which sees reads of all but the instance's own
 * fields.
 */
function readInherited(prototype: object, key: Key, receiver: object): unknown {
  const fields = reading.hook && ownFieldStore(receiver);
  // A missing field may yet be assigned, and a getter may show what only its setter announces.
  if (fields) noteRead(fields.node, key);
  if (fields && key in prototype) noteRead(fields.node, HIDDEN);
  return noteValue(Reflect.get(prototype, key, receiver));
}

export function addReadTraps(): void {
  Object.assign(ProxyNode.prototype, readTraps);
  prototypeTraps.get = readInherited;
}

/**
 * The first untracked read does this, so that effects which run in a row need not switch at all.
 */
function dropReadTraps(): void {
  // `has` stays, as it also answers `PROBE`.
  const handler: ProxyHandler<object> = ProxyNode.prototype;
  handler.get = handler.getOwnPropertyDescriptor = handler.ownKeys = undefined;
  beforeTracking.add(addReadTraps);
}
