/**
 * Writes and reads the stored text, which docs/persistence.md describes. Every format that has been
 * released must stay readable.
 */
import { stringify, unflatten } from 'devalue';
import { describe, reasonOf } from '../../util/errors';
import { defineValue } from '../../util/properties';
import { fromViewInfo, viewInfo } from './buffers';
import { Encoded, PROTO, Storable, type Codec, type Codecs } from './storable';

/*! Includes devalue, copyright (c) 2018-19 its contributors (github.com/sveltejs/devalue), MIT licence. */

const FORMAT = 1;
const CODEC = 'codec:';

type Converters = Record<string, (value: never) => unknown>;

export function toText(root: object, version: number, codecs: Codecs): string {
  const reducers: Converters = {};
  for (const name of Object.keys(codecs)) {
    // devalue puts the name between quotes without escaping it, so it is escaped here.
    reducers[JSON.stringify(CODEC + name).slice(1, -1)] = (value: unknown) =>
      value instanceof Encoded && value.name === name && value.box;
  }
  const data = stringify(new Storable(codecs).copy(root), reducers as never, {
    operations: { viewInfo },
  });
  return `{"notifying":${FORMAT},"version":${version},"data":${data}}`;
}

export interface Stored {
  readonly version: number;
  readonly data: unknown;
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
  // The first pass leaves the codecs' values encoded, and checks the limits on that form, as
  // writing does. What a codec decodes to may be far deeper.
  let boxed: unknown;
  try {
    boxed = revive(Array.isArray(data) ? new Proxy(data, strict) : data, codecs, (box) => box);
    new Storable({}).copy(boxed);
  } catch (cause) {
    const reason = reasonOf(cause);
    const name = reason.split(`Unknown type ${CODEC}`)[1];
    if (name !== undefined) throw new Error(`It needs the codec '${name}'.`, { cause });
    throw damaged(reason, cause);
  }
  return { version, data: Object.keys(codecs).length > 0 ? revive(data, codecs, decode) : boxed };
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

function damaged(reason: string, cause?: unknown): Error {
  return new Error(`The text is damaged (${reason}). Repair or remove it.`, { cause });
}

function revive(data: unknown, codecs: Codecs, open: typeof decode): unknown {
  const revivers: Converters = {};
  for (const [name, codec] of Object.entries(codecs)) {
    revivers[CODEC + name] = (box: unknown[]) => open(box, name, codec);
  }
  return unflatten(data as never, revivers as never, {
    operations: { set, fromISOString, fromViewInfo },
  });
}

function decode(box: unknown[], name: string, codec: Codec): unknown {
  try {
    return codec.decode(box[0]);
  } catch (cause) {
    throw new Error(`The codec '${name}' could not decode a value: ${reasonOf(cause)}`, { cause });
  }
}

// Left to itself, devalue reads a reference such as 1.5 as undefined, and a bad date as invalid.
const strict: ProxyHandler<unknown[]> = {
  get(values, index) {
    if (index in values) return values[index as never];
    throw new Error(`a reference to ${String(index)}`);
  },
};

function fromISOString(text: string): Date {
  const date = new Date(text);
  if ((date.toJSON() ?? '') !== text) throw new Error(`the date '${text}'`);
  return date;
}

function set(target: object, key: string | number, value: unknown): void {
  const name = typeof key === 'string' && PROTO.test(key) ? key.slice(1) : key;
  defineValue(target, name, value);
}
