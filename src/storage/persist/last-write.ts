/** What a closing page leaves for the next reader, as it cannot wait to see its write through. */
import type { StoredText } from './storage';

/** A text, or `null` for a removal, followed by the fingerprints of those that it may replace. */
export type LastWrite = readonly [text: string | null, ...bases: string[]];

export function lastWrite(text: string | null, bases: StoredText[]): LastWrite {
  return [text, ...bases.map(fingerprint)];
}

/** The text after `write`. That stays `found` if another page has stored it in the meantime. */
export function textAfter(found: StoredText, write: LastWrite | undefined): StoredText {
  return write?.includes(fingerprint(found), 1) ? (write[0] ?? undefined) : found;
}

/** The length and the FNV-1a hash. Whole texts would take several times the room. */
function fingerprint(text: StoredText): string {
  if (typeof text !== 'string') return '';
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return `${text.length}:${hash >>> 0}`;
}
