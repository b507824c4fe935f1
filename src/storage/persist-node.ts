import { createHash, randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
// Imported because Jest's jsdom environment has no global `TextDecoder`.
import { TextDecoder } from 'node:util';
import { wrongArgument } from '../util/errors';
import { attempt } from '../util/values';
import type { TextStorage } from './persist/storage';

const TEMP_FILE = /^\.notifying-[\da-f-]{36}\.tmp$/;
/** No write takes this long, so an older temporary file was left by a crash. */
const TEMP_FILE_LIFETIME = 3_600_000;
/** Together with `.json`, this makes the 255 characters that file systems allow in a name. */
const MAX_NAME = 250;
const MAX_LINKS = 40;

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
      const file = followLinks(join(folder, fileName(key)));
      if (!swept) removeOldTempFiles(dirname(file));
      swept = true;
      replace(file, text);
    },
    // A symbolic link stays, as the text is in the file that it leads to.
    removeItem: (key) => fs.rmSync(followLinks(join(folder, fileName(key))), { force: true }),
  };
}

/**
 * Escapes whatever could lead out of the folder or give two keys one file. That includes capitals,
 * as some file systems ignore case, and the names that Windows reserves for devices. Files that are
 * already stored depend on this mapping, so it must not change.
 */
function fileName(key: string): string {
  const unsafe = /[^a-z\d_.-]|^\.|^(?=(con|prn|aux|nul|com\d|lpt\d)(\.|$))./g;
  const escape = (unit: string): string => {
    const hex = unit.charCodeAt(0).toString(16);
    return hex.length > 2 ? `%u${hex.padStart(4, '0')}` : `%${hex.padStart(2, '0')}`;
  };
  const name = key.replace(unsafe, escape);
  if (name.length <= MAX_NAME) return `${name}.json`;
  // This cannot collide with a short name, in which `~` is always escaped.
  return `${name.slice(0, 100)}~${createHash('sha256').update(name).digest('hex')}.json`;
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

/** The file that a symbolic link leads to, which need not exist yet. */
function followLinks(path: string): string {
  let file = path;
  for (let count = 0; count < MAX_LINKS; count++) {
    if (!fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink()) break;
    file = resolve(fs.realpathSync(dirname(file)), fs.readlinkSync(file));
  }
  return file;
}

function replace(file: string, text: string): void {
  const tempFile = join(dirname(file), `.notifying-${randomUUID()}.tmp`);
  const old = fs.statSync(file, { throwIfNoEntry: false });
  try {
    syncAndClose(fs.openSync(tempFile, 'wx', old?.mode), (handle) => {
      if (old) copyAccess(handle, old);
      fs.writeFileSync(handle, text);
    });
    fs.renameSync(tempFile, file);
  } catch (error) {
    attempt(() => fs.rmSync(tempFile));
    throw error;
  }
  // Not every system can sync a folder. The file is whole either way.
  attempt(() => syncAndClose(fs.openSync(dirname(file), 'r')));
}

/**
 * Copies group, mode and owner separately, as any may be refused: only root may change the owner.
 */
function copyAccess(handle: number, { uid, gid, mode }: fs.Stats): void {
  attempt(() => fs.fchownSync(handle, -1, gid));
  attempt(() => fs.fchmodSync(handle, mode));
  attempt(() => fs.fchownSync(handle, uid, -1));
}

function syncAndClose(handle: number, write?: (handle: number) => void): void {
  try {
    write?.(handle);
    fs.fsyncSync(handle);
  } finally {
    fs.closeSync(handle);
  }
}

/** This is only tidying, so what cannot be listed or deleted stays. */
function removeOldTempFiles(folder: string): void {
  for (const name of attempt(() => fs.readdirSync(folder)) ?? []) {
    const tempFile = join(folder, name);
    if (!TEMP_FILE.test(name)) continue;
    attempt(
      () => Date.now() - fs.statSync(tempFile).mtimeMs > TEMP_FILE_LIFETIME && fs.rmSync(tempFile),
    );
  }
}
