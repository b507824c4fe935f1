import type { Key } from '../../util/values';
import { Node } from './node';
import { answerProbe, PROBE, register } from './registry';

/**
 * The node of a value that only a Proxy can hear: a plain object or an array. The node is also the
 * Proxy's handler, so a trap has it as `this`, and a method named like a trap is one.
 */
export abstract class ProxyNode extends Node implements ProxyHandler<object> {
  constructor(raw: object) {
    super(raw);
    this.target = new Proxy(raw, this);
    register(this);
  }

  has(raw: object, key: Key): boolean {
    return key === PROBE ? answerProbe(this) : key in raw;
  }
}
