import type { Change } from '../core/ports/edits';
import { nodeOf, type Kind } from '../core/ports/graph';
import {
  linkOf,
  ProxyNode,
  spliceChange,
  write,
  type EditDetail,
  type ItemStore,
  type Visit,
} from '../core/ports/writes';
import {
  copyItems,
  forEachIndex,
  forEachItem,
  isOtherKey,
  sameItem,
  toIndex,
} from '../util/arrays';
import { describeOwn } from '../util/properties';
import { spliceItems } from '../util/splice';
import { ABSENT, identity, type Key } from '../util/values';

/** A record lists each hole, so a write that adds billions would stall whoever reads it. */
const MAX_NEW_HOLES = 1e7;
/** Renewing one item's hint costs about this many steps of a search, which says when it pays. */
const REINDEX_COST = 32;

const withoutGetters: ProxyHandler<object> = { get: (raw, key) => describeOwn(raw, key)?.value };

/** Turns every write to an array's items or length into a splice. */
export class ArrayNode extends ProxyNode implements ItemStore, ProxyHandler<object> {
  declare readonly raw: unknown[];
  /** These give the forms in which items, and other properties, are stored. */
  adopt: (value: unknown) => unknown = identity;
  adoptProperty: (value: unknown) => unknown = identity;
  /**
   * Frozen, sealed, or with an item that is no plain value. Only native steps then behave natively.
   */
  irregular = false;
  /** Whether it may have properties besides items. Looking for them would take O(n). */
  hasProperties = false;
  /** An item's hint is its index plus this, so that after a `shift` no hint needs changing. */
  private offset = 0;
  private stepsSearched = 0;

  get kind(): Kind {
    return 'array';
  }

  get items(): unknown[] {
    return this.irregular ? new Proxy<unknown[]>(this.raw, withoutGetters) : this.raw;
  }

  /** Replaces `count` items at `index`, unless that changes nothing. Returns those items. */
  splice(method: string, index: number, count: number, added: readonly unknown[]): unknown[] {
    const removed = copyItems(this.items, index, index + count);
    let same = count === added.length;
    for (let at = 0; same && at < count; at++) same = sameItem(removed, added, at);
    if (!same) write(this, spliceChange(this.target, method, index, removed, added));
    return removed;
  }

  admit(value: unknown, key?: Key): unknown {
    return key && toIndex(key) >= 0 ? this.adopt(value) : this.adoptProperty(value);
  }

  override read(key: unknown): unknown {
    if (typeof key !== 'number') return super.read(key);
    return key in this.raw ? this.items[key] : ABSENT;
  }

  override forEach(visit: Visit): void {
    forEachItem(this.items, visit);
    super.forEach(visit);
  }

  /** The properties besides items. */
  override keys(): Key[] {
    return this.hasProperties ? super.keys().filter(isOtherKey) : [];
  }

  override applyChange(change: Change, descriptor?: PropertyDescriptor): void {
    if (change.type !== 'splice') {
      this.hasProperties = true;
      return super.applyChange(change, descriptor);
    }
    const { raw } = this;
    const { index, removed, added } = change;
    // The splice spoils the hints on one side of it. Let that be the shorter side.
    if (index * 2 + removed.length < raw.length) this.offset += removed.length - added.length;
    if (descriptor) Object.defineProperty(raw, index + added.length - 1, descriptor);
    // Cutting the end off by `pop` would run a getter there.
    else if (this.irregular && index + removed.length === raw.length && added.length === 0)
      raw.length = index;
    else spliceItems(raw, index, removed.length, added);
  }

  override hintFor(key: unknown): unknown {
    return typeof key === 'number' ? key + this.offset : key;
  }

  override locate(child: object, hint: unknown): unknown {
    if (typeof hint === 'number') {
      // Splices move items without telling them, so the search spreads out from the hint.
      const raw = this.items;
      const start = Math.max(0, Math.min(hint - this.offset, raw.length - 1));
      if (raw[start] === child) return start;
      for (let step = 1; step <= start || start + step < raw.length; step++) {
        const index = raw[start + step] === child ? start + step : Math.max(start - step, 0);
        if (raw[index] !== child) continue;
        if ((this.stepsSearched += step) > raw.length * REINDEX_COST) this.reindex();
        return index;
      }
    }
    return super.locate(child, hint);
  }

  private reindex(): void {
    this.stepsSearched = 0;
    forEachItem(this.items, (item, index) => {
      const child = nodeOf(item);
      const link = child && linkOf(child, this);
      if (link) link.hint = this.hintFor(index);
    });
  }

  protected override assign(key: Key, value: unknown): boolean {
    const index = toIndex(key);
    if (key === 'length') return this.canResize() && this.setLength('assign', value);
    if (index < 0) return super.assign(key, value);
    if (this.irregular) {
      const own = describeOwn(this.raw, key);
      if (own && !own.writable) return Reflect.set(this.raw, key, value, this.target);
      if (!own && !(Object.isExtensible(this.raw) && this.fits(index))) return false;
    }
    this.putItem('assign', index, [this.adopt(value)]);
    return true;
  }

  /** Writes one item or hole, and the holes before it if it lies past the end. */
  private putItem(method: string, index: number, item: unknown[], detail?: EditDetail): void {
    const { raw, target } = this;
    if (index >= raw.length) {
      const added = index > raw.length ? this.holes(index - raw.length).concat(item) : item;
      return write(this, spliceChange(target, method, raw.length, [], added), detail);
    }
    const removed = copyItems(this.items, index, index + 1);
    const quiet = sameItem(removed, item, 0);
    if (quiet && !detail) return;
    write(this, spliceChange(target, method, index, removed, item), detail && { ...detail, quiet });
  }

  private holes(count: number): unknown[] {
    if (count <= MAX_NEW_HOLES) return new Array(count);
    throw new RangeError(
      `This write would add ${count} holes to an array. Use a Map for sparse data.`,
    );
  }

  private canResize(): boolean {
    return !this.irregular || describeOwn(this.raw, 'length')!.writable!;
  }

  private fits(index: number): boolean {
    return index < this.raw.length || this.canResize();
  }

  private setLength(method: string, value: unknown): boolean {
    const { raw } = this;
    const wanted = +(value as number);
    const length = wanted >>> 0;
    if (length !== wanted) throw new RangeError('Invalid array length');
    if (length !== raw.length && !this.canResize()) return false;
    let kept = length;
    if (this.irregular) {
      // Truncation stops at the last item that cannot be deleted.
      const fixed = (at: number): boolean => !describeOwn(raw, at)!.configurable;
      forEachIndex(raw, (at) => fixed(at) && (kept = at + 1), length);
    }
    if (kept > raw.length) this.splice(method, raw.length, 0, this.holes(kept - raw.length));
    else this.splice(method, kept, raw.length - kept, []);
    return kept === length;
  }

  override defineProperty(raw: object, key: Key, wanted: PropertyDescriptor): boolean {
    if (key !== 'length') return this.fits(toIndex(key)) && super.defineProperty(raw, key, wanted);
    const { value, ...attributes } = wanted;
    if (!Reflect.defineProperty([], key, wanted)) return false;
    const resized = !('value' in wanted) || this.setLength('define', value);
    this.irregular ||= wanted.writable === false;
    return Reflect.defineProperty(raw, key, attributes) && resized;
  }

  protected override redefine(
    method: string,
    key: Key,
    previous: PropertyDescriptor | undefined,
    descriptor: PropertyDescriptor | undefined,
  ): void {
    const index = toIndex(key);
    if (index < 0) return super.redefine(method, key, previous, descriptor);
    if (descriptor && !(descriptor.writable && descriptor.enumerable && descriptor.configurable)) {
      this.irregular = true;
    }
    this.putItem(method, index, descriptor ? [descriptor.value] : new Array(1), {
      previous,
      descriptor,
    });
  }

  preventExtensions(raw: object): boolean {
    this.irregular = true;
    return Reflect.preventExtensions(raw);
  }
}
