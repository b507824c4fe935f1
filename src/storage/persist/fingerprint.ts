import type { StoredText } from './storage';

/** Tells texts apart in a few characters: the length and the FNV-1a hash. Empty for no text. */
export function fingerprint(text: StoredText): string {
  if (typeof text !== 'string') return '';
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return `${text.length}:${hash >>> 0}`;
}
