interface Link<Parent> {
  readonly parent: Parent;
  hint: unknown;
  /** How many of the parent's keys hold the child. */
  timesHeld: number;
  /** Its index in `links`. */
  position: number;
}

/** The links of a node that is held in more than one place. Adding and removing are O(1). */
export class ParentLinks<Parent> {
  readonly links: Link<Parent>[] = [];
  /** Made once the links are too many to search. */
  #index: Map<Parent, Link<Parent>> | undefined;

  find(parent: Parent): Link<Parent> | undefined {
    return this.#index ? this.#index.get(parent) : this.links.find((l) => l.parent === parent);
  }

  add(parent: Parent, hint: unknown): void {
    const { links } = this;
    let link = this.find(parent);
    if (!link) {
      links.push((link = { parent, hint, timesHeld: 0, position: links.length }));
      if (this.#index) this.#index.set(parent, link);
      else if (links.length > 8) this.#index = new Map(links.map((l) => [l.parent, l]));
    }
    link.timesHeld++;
  }

  remove(parent: Parent, count: number): void {
    const link = this.find(parent);
    if (!link || (link.timesHeld -= count) > 0) return;
    const last = this.links.pop()!;
    if (last !== link) this.links[(last.position = link.position)] = last;
    this.#index?.delete(parent);
  }
}
