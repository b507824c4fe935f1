// Reads an editing trace in the format of https://github.com/josephg/editing-traces.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';

/** A fault in the file, as opposed to one in the program. */
export class TraceError extends Error {}

const FORMAT = '{ "endContent": text, "txns": [{ "patches": [[position, deleteCount, text]] }] }';
const isCount = (value) => Number.isInteger(value) && value >= 0;
const startsWith = (bytes, first, second) => bytes[0] === first && bytes[1] === second;

function attempt(action, explain) {
  try {
    return action();
  } catch (cause) {
    throw new TraceError(explain(cause), { cause });
  }
}

function readText(file) {
  let bytes = attempt(
    () => readFileSync(file),
    ({ code, message }) =>
      ({ ENOENT: 'There is no such file.', EISDIR: 'This is a folder. Name a file in it.' })[
        code
      ] ?? `The file cannot be read (${message}).`,
  );
  if (startsWith(bytes, 0x1f, 0x8b)) {
    bytes = attempt(
      () => gunzipSync(bytes),
      ({ message }) => `The gzip data is damaged (${message}). Fetch the file again.`,
    );
  }
  let encoding = 'utf-8';
  if (startsWith(bytes, 0xff, 0xfe)) encoding = 'utf-16le';
  if (startsWith(bytes, 0xfe, 0xff)) encoding = 'utf-16be';
  return attempt(
    () => new TextDecoder(encoding, { fatal: true }).decode(bytes),
    () => `The file is not valid ${encoding.toUpperCase()} text. Save it as UTF-8.`,
  );
}

// Checks that each patch fits the text of its moment, since `splice` would quietly clamp it.
function checkPatches(txns, length) {
  for (const [t, txn] of txns.entries()) {
    if (!Array.isArray(txn?.patches)) throw new TraceError(`txns[${t}] needs a "patches" array.`);
    for (const [p, patch] of txn.patches.entries()) {
      const where = `txns[${t}].patches[${p}]`;
      const [position, deleteCount, text] = Array.isArray(patch) ? patch : [];
      if (!isCount(position) || !isCount(deleteCount) || typeof text !== 'string') {
        const found = JSON.stringify(patch).slice(0, 60);
        throw new TraceError(`${where} must be [position, deleteCount, text] but is ${found}.`);
      }
      if (position + deleteCount > length) {
        throw new TraceError(
          `${where} reaches position ${position + deleteCount}, but the text ends at ${length}. ` +
            'Positions count Unicode code points.',
        );
      }
      length += [...text].length - deleteCount;
    }
  }
}

/** Returns the checked trace in a JSON file, gzipped or not, or throws a `TraceError`. */
export function readTrace(file) {
  const text = readText(file);
  const data = attempt(
    () => JSON.parse(text),
    ({ message }) => `The file is not JSON (${message}). A trace looks like ${FORMAT}.`,
  );
  const { startContent = '', endContent, txns } = data ?? {};
  if (typeof startContent !== 'string' || typeof endContent !== 'string' || !Array.isArray(txns)) {
    throw new TraceError(`The file is JSON but not a trace, which looks like ${FORMAT}.`);
  }
  checkPatches(txns, [...startContent].length);
  return { startContent, endContent, txns };
}
