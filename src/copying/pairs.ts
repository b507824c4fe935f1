/**
 * Decides, for `reconcile`, which observed value is updated in place to match which part of the
 * next data. Each such pairing is a claim, and conflicts between claims are settled here.
 */
import { nodeOfEitherForm, type Node } from '../core/ports/graph';
import { isObject } from '../util/values';
import { deepEqual } from './equal';

/** Where a value is held, as far as that matters for ranking claims. */
export interface Position {
  /** Whether it is in an array, Map or Set, rather than under a property. */
  readonly isItem: boolean;
  /** How many values its container has. */
  readonly size: number;
}

/** A request, made for one position that holds `node`, to update that node to match `next`. */
export interface Claim {
  readonly node: Node;
  readonly next: unknown;
  /** Missing if the claim must never lose, as the root's must not. */
  position?: Position;
  /** The claim on the container, during whose visit this claim was made. */
  parentClaim?: Claim;
  hasLost?: boolean;
}

/**
 * A value that is held in several positions may be claimed for different contents, as a selected
 * row is when the selection moves. The first claim stands unless a stronger one comes. In that case
 * the loser is remembered, and pairing has to start over with a new `Pairs`.
 */
export class Pairs {
  readonly claims = new Map<Node, Claim>();
  /** For a part of the next data, the observed value that stands for it. */
  readonly counterparts = new Map<unknown, object>();
  /** Whether a claim has lost after it had been granted, so that another round is needed. */
  isOutdated = false;
  /** The claim that is being visited. */
  current: Claim | undefined;

  /** `losers` has, for each node, the next values that it lost a claim to in earlier rounds. */
  constructor(readonly losers = new Map<Node, Set<unknown>>()) {}

  counterpartOf(next: unknown): object | undefined {
    return isObject(next) ? this.counterparts.get(observedFormOf(next)) : undefined;
  }

  /** Visits the granted claims, including those that `visit` adds. */
  forEach(visit: (claim: Claim) => void): void {
    for (const claim of this.claims.values())
      if (this.#stands(claim)) visit((this.current = claim));
  }

  /**
   * Whether neither this claim nor any claim on a container above it has lost. A claim below a
   * loser exists only because of the loser, so it must not be visited or block other claims.
   */
  #stands(claim: Claim): boolean {
    for (let at: Claim | undefined = claim; at && this.isOutdated; at = at.parentClaim)
      if (at.hasLost) return false;
    return true;
  }

  grant(claim: Claim): void {
    const { node, next } = claim;
    const old = this.isOutdated && this.claims.get(node)?.next;
    if (this.counterpartOf(old) === node.target)
      this.counterparts.delete(observedFormOf(old as object));
    claim.parentClaim = this.current;
    this.claims.set(node, claim);
    if (isObject(next)) this.counterparts.set(observedFormOf(next), node.target);
  }

  /**
   * Grants the claim, unless a rival claim on the same node or the same data is at least as strong.
   */
  tryGrant(claim: Claim): boolean {
    const { node, next } = claim;
    if (this.losers.get(node)?.has(next)) return false;
    const counterpart = this.counterpartOf(next);
    const found = [
      this.claims.get(node),
      counterpart && this.claims.get(nodeOfEitherForm(counterpart)!),
    ];
    // A counterpart without a claim is in `storedAsIs`, and has to be stored as it is.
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

  /**
   * Notes that the node also stays in `position`. If that is an item's, the claim ranks as an
   * item's from now on.
   */
  share(node: Node | undefined, position: Position): true {
    const claim = this.claims.get(node!);
    if (claim?.position && position.isItem && !claim.position.isItem) claim.position = position;
    return true;
  }
}

/** A Proxy and the object behind it are one value, so both are looked up by the observed form. */
function observedFormOf(next: object): object {
  return nodeOfEitherForm(next)?.target ?? next;
}

/**
 * Whether `claim` is stronger than `rival`. An item beats a property. In a tie, the claim that
 * needs no change to its node wins, and after that the one in the larger container.
 */
function beats(claim: Claim, rival: Claim): boolean {
  const [mine, theirs] = [claim.position!, rival.position];
  if (!theirs) return false;
  if (mine.isItem !== theirs.isItem) return mine.isItem;
  const [stays, rivalStays] = [claim, rival].map(({ node, next }) => deepEqual(node.target, next));
  return stays !== rivalStays ? stays : mine.size > theirs.size;
}
