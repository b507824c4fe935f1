import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { join, resolve } from 'node:path';
// Jest's jsdom has no global one.
import { TextDecoder } from 'node:util';
import { wrongArgument } from '../core/values';
import type { TextStorage } from './persist/storage';

const DRAFT = /^\.notifying-[\da-f-]{36}\.tmp$/;
/** No write takes this long, so an older draft was left by a crash. */
const DRAFT_LIFETIME = 3_600_000;

/**
 * A storage with one file per key in `directory`. A crash leaves the old text or the new one. It is
 * synchronous, so that the last write can still be made as the process exits.
 */
export function fileStorage(directory: string): TextStorage {
  if (typeof directory !== 'string') throw wrongArgument('fileStorage', 'a path', directory);
  const folder = resolve(directory);
  let swept = false;
  return {
    getItem(key) {
      const file = join(folder, fileName(key));
      try {
        return decode(fs.readFileSync(file), file);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code === 'ENOENT') return null;
        throw error;
      }
    },
    setItem(key, text) {
      fs.mkdirSync(folder, { recursive: true });
      if (!swept) removeOldDrafts(folder);
      swept = true;
      replace(folder, join(folder, fileName(key)), text);
    },
  };
}

/**
 * Escapes all that could leave the folder or mean the same file as another key: capitals too, and
 * the names that Windows keeps for devices. Stored files depend on this staying as it is.
 */
function fileName(key: string): string {
  const unsafe = /[^a-z\d_.-]|^\.|^(?=(con|prn|aux|nul|com\d|lpt\d)(\.|$))./g;
  const escape = (unit: string): string => {
    const hex = unit.charCodeAt(0).toString(16);
    return hex.length > 2 ? `%u${hex.padStart(4, '0')}` : `%${hex.padStart(2, '0')}`;
  };
  return `${key.replace(unsafe, escape)}.json`;
}

function decode(bytes: Buffer, file: string): string {
  // JSON starts with ASCII, so a zero byte gives UTF-16 away even without a byte-order mark.
  const [first, second] = bytes;
  let encoding = 'utf-8';
  if (first === 0xff || second === 0) encoding = 'utf-16le';
  else if (first === 0xfe || first === 0) encoding = 'utf-16be';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (cause) {
    throw new Error(`${file} is damaged, or not in UTF-8 or UTF-16. Save it as UTF-8.`, { cause });
  }
}

function replace(folder: string, file: string, text: string): void {
  const draft = join(folder, `.notifying-${randomUUID()}.tmp`);
  const mode = fs.statSync(file, { throwIfNoEntry: false })?.mode;
  try {
    synced(fs.openSync(draft, 'wx', mode), (handle) => fs.writeFileSync(handle, text));
    fs.renameSync(draft, file);
  } catch (error) {
    fs.rmSync(draft, { force: true });
    throw error;
  }
  try {
    synced(fs.openSync(folder, 'r'));
  } catch {
    // Not every system can sync a folder. The file is whole either way.
  }
}

function synced(handle: number, write?: (handle: number) => void): void {
  try {
    write?.(handle);
    fs.fsyncSync(handle);
  } finally {
    fs.closeSync(handle);
  }
}

function removeOldDrafts(folder: string): void {
  for (const name of fs.readdirSync(folder).filter((each) => DRAFT.test(each))) {
    const written = fs.statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs;
    if (written && Date.now() - written > DRAFT_LIFETIME)
      fs.rmSync(join(folder, name), { force: true });
  }
}
