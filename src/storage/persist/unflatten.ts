/** Reads the list that `flatten` made, with devalue, and refuses one that is damaged. */
import { defaultParseOperations, unflatten as read } from 'devalue';
import { MAX_DEPTH } from '../../tracking/json/walk';
import { reasonOf } from '../../util/errors';
import { defineValue } from '../../util/properties';
import { isObject } from '../../util/values';
import { fromViewInfo } from './buffers';
import { CODEC, type Codec, type Codecs } from './codecs';
import { flatten, PROTO } from './flatten';

/*! Includes devalue, copyright (c) 2018-19 its contributors (github.com/sveltejs/devalue), MIT licence. */

export interface Unflattened {
  readonly data: unknown;
  /** Whether the data has no value of a codec, and no object as a Set's member. */
  readonly isPlain: boolean;
}

export function unflatten(list: unknown, codecs: Codecs): Unflattened {
  let hasCodecs = false;
  let first: Revived;
  try {
    if (Array.isArray(list)) Object.setPrototypeOf(list, new Proxy([], strict));
    // The first pass leaves the codecs' values encoded, and checks the limits on that form, as
    // writing does. What a codec decodes to may be far deeper.
    first = revive(list, codecs, (box) => {
      hasCodecs = true;
      return box;
    });
    if (first.mayExceedLimits) flatten(first.data, {});
  } catch (cause) {
    const reason = reasonOf(cause);
    const name = reason.split(`Unknown type ${CODEC}`)[1];
    if (name !== undefined) throw new Error(`It needs the codec '${name}'.`, { cause });
    throw damaged(reason, cause);
  }
  return hasCodecs ? { data: revive(list, codecs, decode).data, isPlain: false } : first;
}

export function damaged(reason: string, cause?: unknown): Error {
  return new Error(`The text is damaged (${reason}). Repair or remove it.`, { cause });
}

interface Revived extends Unflattened {
  /** Whether the data is deep or sparse enough to need the exact check, which is slow. */
  readonly mayExceedLimits: boolean;
}

function revive(list: unknown, codecs: Codecs, open: typeof decode): Revived {
  const revivers: Record<string, (box: unknown[]) => unknown> = {};
  for (const [name, codec] of Object.entries(codecs))
    revivers[CODEC + name] = (box) => open(box, name, codec);
  let isPlain = true;
  let mayExceedLimits = false;
  /** For each container that holds others, the number of levels from it down. */
  const heights = new Map<object, number>();

  function held(container: object, value: unknown): unknown {
    if (!isObject(value)) return value;
    const height = (heights.get(value) ?? 1) + 1;
    if (height > (heights.get(container) ?? 1)) heights.set(container, height);
    mayExceedLimits ||= height > MAX_DEPTH;
    return value;
  }

  const operations: Partial<typeof defaultParseOperations> = {
    set(target, key, value) {
      const name =
        typeof key === 'string' && key[0] === '~' && PROTO.test(key) ? key.slice(1) : key;
      defineValue(target, name, held(target, value));
    },
    addEntry: (map, key, value) => map.set(held(map, key), held(map, value)),
    addValue(members, member) {
      isPlain &&= !isObject(member);
      members.add(held(members, member));
    },
    createSparseArray(length) {
      mayExceedLimits = true;
      return defaultParseOperations.createSparseArray(length);
    },
    fromISOString,
    fromViewInfo,
  };
  return { data: read(list as never, revivers, { operations }), isPlain, mayExceedLimits };
}

function decode(box: unknown[], name: string, codec: Codec): unknown {
  try {
    return codec.decode(box[0]);
  } catch (cause) {
    throw new Error(`The codec '${name}' could not decode a value: ${reasonOf(cause)}`, { cause });
  }
}

// Left to itself, devalue reads a reference such as 1.5 as undefined, and a bad date as invalid.
// This goes on the list's prototype, where it slows down no good reference.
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
