/**
 * Writes and reads the stored text, which docs/persistence.md describes. Every format that has been
 * released must stay readable.
 */
import { describe } from '../../util/errors';
import type { Codecs } from './codecs';
import { flatten } from './flatten';
import { damaged, unflatten, type Unflattened } from './unflatten';

const FORMAT = 1;

export function toText(root: object, version: number, codecs: Codecs): string {
  return JSON.stringify({ notifying: FORMAT, version, data: flatten(root, codecs) });
}

export interface Stored extends Unflattened {
  readonly version: number;
}

export function fromText(text: unknown, newest: number, codecs: Codecs): Stored {
  const { notifying: format, version, data } = Object(parseJson(text));
  if (format === undefined) {
    throw new Error('The text was not written by persist(). Use another key, or remove it.');
  }
  if (!Number.isSafeInteger(format) || format < 1) throw damaged('a bad format number');
  if (format > FORMAT) {
    throw new Error(`It has the newer format ${format}. Update notifying, which reads ${FORMAT}.`);
  }
  if (!Number.isSafeInteger(version) || version < 0) throw damaged('a bad version');
  if (version > newest) {
    throw new Error(`It has the newer version ${version}. Update the app, which is at ${newest}.`);
  }
  return { version, ...unflatten(data, codecs) };
}

function parseJson(text: unknown): unknown {
  if (typeof text !== 'string') {
    throw new TypeError(
      `getItem() has to give text, or null for none, but gave ${describe(text)}.`,
    );
  }
  // Trimming also takes off a byte-order mark.
  const json = text.trim();
  if (json === '') throw damaged('it is empty');
  try {
    return JSON.parse(json);
  } catch (cause) {
    throw damaged((cause as Error).message, cause);
  }
}
