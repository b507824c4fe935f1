import { attachTap } from '../../core/ports/edits';
import type { Node } from '../../core/ports/graph';
import { DEEP } from '../../core/ports/reads';
import { onRollback } from '../../core/ports/taking-back';
import { affects, KeysRead } from './keys-read';

interface OutsideRead {
  readonly keys: KeysRead;
  /** The value of `OutsideReads.call` when the node was first read. */
  readonly callId: number;
  detach: () => void;
}

/**
 * Records what a stage's function read outside its items, such as a search term, and calls
 * `onChange` when any of it is edited. A read is recorded once, however many rows make it.
 */
export class OutsideReads {
  /**
   * Identifies the current call of the function. It advances before each call and after the last.
   */
  callId = 0;
  #reads = new Map<Node, OutsideRead>();
  #disposed = false;

  constructor(readonly onChange: () => void) {}

  /** Whether the value at `key` was read. A test of its presence does not count. */
  hasValueRead(node: Node, key: unknown): boolean {
    return this.#reads.get(node)?.keys.get(key) === false;
  }

  add(node: Node, key: unknown, presence: boolean): void {
    if (this.#disposed) return;
    let read = this.#reads.get(node);
    if (!read)
      this.#reads.set(node, (read = { keys: new KeysRead(), callId: this.callId, detach() {} }));
    const { keys } = read;
    const needsTap = keys.size === 0 || (key === DEEP && !keys.has(DEEP));
    keys.with(key, presence);
    if (needsTap) this.#tap(node, read);
  }

  clear(): void {
    const before = this.#reads;
    for (const { detach } of before.values()) detach();
    this.#reads = new Map();
    onRollback(() => {
      if (this.#disposed) return;
      this.clear();
      this.#reads = before;
      before.forEach((read, node) => this.#tap(node, read));
    });
  }

  dispose(): void {
    this.#disposed = true;
    this.clear();
  }

  #tap(node: Node, read: OutsideRead): void {
    const deep = read.keys.has(DEEP);
    read.detach();
    read.detach = attachTap(node, {
      deep,
      see: (edit) => {
        // Ignore an edit by the same call that first read the node. The function may be filling in
        // an object that it has just made, as a constructor does.
        if (read.callId === this.callId) return;
        if (deep || affects(edit, read.keys)) this.onChange();
      },
    });
  }
}
