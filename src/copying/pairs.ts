/** Which observed value becomes which part of the next data, in a `reconcile`. */
import { findNode, type Node } from '../core/ports/graph';
import { isObject } from '../util/values';
import { deepEqual } from './equal';

/** Where a value is held. */
export interface Position {
  /** In an array, Map or Set, rather than under a property. */
  readonly isItem: boolean;
  /** How many values its holder has. */
  readonly size: number;
}

/** One place's wish that `node` become `next`. */
export interface Claim {
  readonly node: Node;
  readonly next: unknown;
  /** Missing where no other claim may win, as for the root. */
  place?: Position;
  /** The claim to the value that holds this place. */
  holder?: Claim;
  hasLost?: boolean;
}

/**
 * A value in several places may be claimed for different contents, as a selected row is when the
 * selection moves. The first claim stands unless a stronger one comes, and then pairing starts over.
 */
export class Pairs {
  readonly claims = new Map<Node, Claim>();
  /** For a part of the next data, the observed value that stands for it. */
  readonly counterparts = new Map<unknown, object>();
  /** Whether a claim has lost after it had been granted. */
  isOutdated = false;
  /** The claim that is being visited. */
  current: Claim | undefined;

  /** `losers` has the claims that lost in earlier rounds. */
  constructor(readonly losers = new Map<Node, Set<unknown>>()) {}

  counterpartOf(next: unknown): object | undefined {
    return isObject(next) ? this.counterparts.get(formOf(next)) : undefined;
  }

  /** Visits the granted claims, also those that `visit` adds. */
  forEach(visit: (claim: Claim) => void): void {
    for (const claim of this.claims.values())
      if (this.#stands(claim)) visit((this.current = claim));
  }

  /** A claim that followed from one that has lost must not take anything from the others. */
  #stands(claim: Claim): boolean {
    for (let at: Claim | undefined = claim; at && this.isOutdated; at = at.holder)
      if (at.hasLost) return false;
    return true;
  }

  grant(claim: Claim): void {
    const { node, next } = claim;
    const old = this.isOutdated && this.claims.get(node)?.next;
    if (this.counterpartOf(old) === node.target) this.counterparts.delete(formOf(old as object));
    claim.holder = this.current;
    this.claims.set(node, claim);
    if (isObject(next)) this.counterparts.set(formOf(next), node.target);
  }

  /** Grants the claim, unless a claim to its node or its data is as strong. */
  tryGrant(claim: Claim): boolean {
    const { node, next } = claim;
    if (this.losers.get(node)?.has(next)) return false;
    const counterpart = this.counterpartOf(next);
    const found = [this.claims.get(node), counterpart && this.claims.get(findNode(counterpart)!)];
    // A counterpart without a claim is a value that is stored itself.
    if (counterpart && !found[1]) return false;
    const rivals = found.filter((rival) => rival && this.#stands(rival)) as Claim[];
    if (!rivals.every((rival) => beats(claim, rival))) return false;
    for (const rival of rivals) {
      this.losers.set(rival.node, (this.losers.get(rival.node) ?? new Set()).add(rival.next));
      rival.hasLost = this.isOutdated = true;
    }
    this.grant(claim);
    return true;
  }

  /** Notes that a granted claim serves another place too. */
  share(node: Node | undefined, place: Position): true {
    const claim = this.claims.get(node!);
    if (claim?.place && place.isItem && !claim.place.isItem) claim.place = place;
    return true;
  }
}

function formOf(next: object): object {
  return findNode(next)?.target ?? next;
}

/** An item beats a property, then a value that can stay as it is, then the larger holder. */
function beats(claim: Claim, rival: Claim): boolean {
  const [mine, theirs] = [claim.place!, rival.place];
  if (!theirs) return false;
  if (mine.isItem !== theirs.isItem) return mine.isItem;
  const [stays, rivalStays] = [claim, rival].map(({ node, next }) => deepEqual(node.target, next));
  return stays !== rivalStays ? stays : mine.size > theirs.size;
}
