/** What a closing page leaves for the next reader, as it cannot wait to see its write through. */
import { fingerprint } from './fingerprint';
import type { StoredText } from './storage';

/** A text, or `null` for a removal, followed by the fingerprints of those that it may replace. */
export type LastWrite = readonly [text: string | null, ...bases: string[]];

/** A write that repeats or replaces `earlier` takes on its bases, as that may never be stored. */
export function lastWrite(
  text: string | null,
  bases: StoredText[],
  earlier?: LastWrite,
): LastWrite {
  const [earlierText, ...earlierBases] = earlier ?? [];
  const inherited = [text, ...bases].includes(earlierText) ? earlierBases : [];
  return [text, ...new Set([...bases.map(fingerprint), ...inherited])];
}

/** The text after `write`. That stays `found` if another page has stored it in the meantime. */
export function textAfter(found: StoredText, write: LastWrite | undefined): StoredText {
  return write?.includes(fingerprint(found), 1) ? (write[0] ?? undefined) : found;
}
