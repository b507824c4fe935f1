let islands = 0;

/**
 * Awake nodes that have been linked to each other, however indirectly. Islands merge and never
 * split, so their count of watched nodes is an upper bound on how many can hear a write.
 */
export class LinkedGroup {
  /** How many of its nodes have a deep tap. */
  watched = 0;
  readonly #age = islands++;
  #mergedInto: LinkedGroup | undefined;

  /** The island that this one is part of now. */
  get whole(): LinkedGroup {
    let whole = this.#mergedInto ?? this;
    while (whole.#mergedInto) whole = whole.#mergedInto;
    if (whole !== this) this.#mergedInto = whole;
    return whole;
  }

  /** The older one absorbs the other, so that lasting state keeps no trail of passing watchers. */
  merge(other: LinkedGroup): void {
    let [older, newer] = [this.whole, other.whole];
    if (older === newer) return;
    if (older.#age > newer.#age) [older, newer] = [newer, older];
    older.watched += newer.watched;
    newer.#mergedInto = older;
  }
}
