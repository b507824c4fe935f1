let groups = 0;

/**
 * Nodes that have been linked to each other, however indirectly. A write climbs toward its
 * listeners only until it has met all the watched nodes of its group. Groups merge and never split,
 * so that count may be too high, which costs only time.
 */
export class LinkedGroup {
  /** How many of its nodes have a deep tap. */
  deepTapped = 0;
  readonly #age = groups++;
  #mergedInto: LinkedGroup | undefined;

  /** The group that this one is part of now. */
  get whole(): LinkedGroup {
    let whole = this.#mergedInto ?? this;
    while (whole.#mergedInto) whole = whole.#mergedInto;
    if (whole !== this) this.#mergedInto = whole;
    return whole;
  }

  /**
   * The older group absorbs the newer, so that long-lived state keeps no short-lived group alive.
   */
  merge(other: LinkedGroup): void {
    const mine = this.whole;
    const theirs = other.whole;
    if (mine.#age > theirs.#age) return theirs.merge(mine);
    if (mine === theirs) return;
    mine.deepTapped += theirs.deepTapped;
    theirs.#mergedInto = mine;
  }
}
