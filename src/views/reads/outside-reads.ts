import { attachTap } from '../../core/ports/edits';
import type { Node } from '../../core/ports/graph';
import { DEEP } from '../../core/ports/reads';
import { onRollback } from '../../core/ports/taking-back';
import { affects, KeysRead } from './keys-read';

interface OutsideRead {
  readonly keys: KeysRead;
  /** The call of the function that first read it. */
  readonly call: number;
  detach: () => void;
}

/** What a stage's function read outside its items, kept once however many rows read it. */
export class OutsideReads {
  /** Moves on with each call of the function, and after the last. */
  call = 0;
  #inputs = new Map<Node, OutsideRead>();
  #disposed = false;

  constructor(readonly onChange: () => void) {}

  has(node: Node, key: unknown): boolean {
    return this.#inputs.get(node)?.keys.get(key) === false;
  }

  add(node: Node, key: unknown, presence: boolean): void {
    if (this.#disposed) return;
    let input = this.#inputs.get(node);
    if (!input)
      this.#inputs.set(node, (input = { keys: new KeysRead(), call: this.call, detach() {} }));
    const { keys } = input;
    const needsTap = keys.size === 0 || (key === DEEP && !keys.has(DEEP));
    keys.with(key, presence);
    if (needsTap) this.#tap(node, input);
  }

  clear(): void {
    const before = this.#inputs;
    for (const { detach } of before.values()) detach();
    this.#inputs = new Map();
    onRollback(() => {
      if (this.#disposed) return;
      this.clear();
      this.#inputs = before;
      before.forEach((input, node) => this.#tap(node, input));
    });
  }

  dispose(): void {
    this.#disposed = true;
    this.clear();
  }

  #tap(node: Node, input: OutsideRead): void {
    const deep = input.keys.has(DEEP);
    input.detach();
    input.detach = attachTap(node, {
      deep,
      see: (edit) => {
        // A function may fill in an object that it has just made, as a constructor does.
        if (input.call === this.call) return;
        if (deep || affects(edit, input.keys)) this.onChange();
      },
    });
  }
}
