import type { Node } from '../../core/ports/graph';

const PAGE = 64;

/**
 * The index of each object that has been written. An observed one is filed under its node's serial
 * number, as hashing each row would take a fifth of the time of a save.
 */
export class ObjectIndexes {
  readonly #pages = new Map<number, (number | undefined)[]>();
  readonly #unobserved = new Map<unknown, number>();

  get(value: unknown, node: Node | undefined): number | undefined {
    return node ? this.#pageOf(node)[node.serial % PAGE] : this.#unobserved.get(value);
  }

  set(value: unknown, node: Node | undefined, index: number): void {
    if (node) this.#pageOf(node)[node.serial % PAGE] = index;
    else this.#unobserved.set(value, index);
  }

  #pageOf({ serial }: Node): (number | undefined)[] {
    const number = Math.floor(serial / PAGE);
    let page = this.#pages.get(number);
    if (!page) this.#pages.set(number, (page = new Array(PAGE)));
    return page;
  }
}
