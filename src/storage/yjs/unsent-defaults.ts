/**
 * The writes of the root's defaults that the document lacks. Made at once, they could replace what a
 * peer has stored under the same keys. So each waits for the first edit under its key.
 */
import type * as Y from 'yjs';
import { BoundType } from './bound-types';
import type { Converter } from './convert';
import type { DocumentWrite, Put } from './document-writes';

export class UnsentDefaults extends Map<string | null | undefined, Put> {
  /** Keeps the writes of defaults, and returns the others. */
  holdBack(writes: readonly DocumentWrite[], converter: Converter): DocumentWrite[] {
    // An editor cannot bind to a Y.Text outside a document, and typing is no edit that is heard.
    const needsDocument = (encoded: unknown): boolean =>
      encoded instanceof BoundType
        ? [...encoded.unsent!.values()].some(needsDocument)
        : converter.passes(encoded);
    return writes.filter((write) => {
      const { parent, stored } = write.bound;
      const isDefault = 'name' in write && !parent && !(stored as Y.Map<unknown>).has(write.name);
      return !(isDefault && !needsDocument(write.encoded) && this.set(write.name, write));
    });
  }

  /** Puts each default ahead of the first write inside it. */
  addTo(writes: readonly DocumentWrite[]): DocumentWrite[] {
    return writes.flatMap((write) => {
      let top = write.bound;
      while (top.parent?.parent) top = top.parent;
      const name = top.parent ? top.name : (write as Put).name;
      const put = this.get(name);
      return this.delete(name) && top.parent ? [put!, write] : write;
    });
  }
}
