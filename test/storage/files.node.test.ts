import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join, relative } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { observe } from 'notifying';
import { persist } from 'notifying/persist';
import { fileStorage } from 'notifying/persist/node';
import { bundle, scratch } from './build.node';
import { textOf } from './support';

const base = scratch();
const newFolder = () => fs.mkdtempSync(join(base, 'case-'));

async function open(folder, options = {}) {
  const state: any = observe({});
  const saver = persist(state, { storage: fileStorage(folder), key: 'state', ...options });
  await saver.ready;
  return { state, saver };
}

/** A program that is given a folder, and has `state` kept there. */
function program(name, code, storage = 'files') {
  const source = `
    import { observe, transaction } from 'notifying';
    import { persist } from 'notifying/persist';
    import { fileStorage } from 'notifying/persist/node';
    const files = fileStorage(process.argv[2]);
    const slow = { ...files, setItem: (...args) => new Promise((done) => setTimeout(() => done(files.setItem(...args)), 30)) };
    const broken = { ...files, setItem() { throw new Error('full'); } };
    const state = observe({ n: 0 });
    const saver = persist(state, { storage: ${storage}, key: 'state' });
    ${code}`;
  const file = join(base, `${name}.cjs`);
  fs.writeFileSync(file, bundle(source, 'node'));
  return file;
}

test('a writer that is killed at 50 random moments leaves whole text each time', async () => {
  const writer = program(
    'killed',
    `(async () => {
      for (let count = 0, end = Date.now() + 20000; Date.now() < end; count++) {
        state.text = String(++state.n % 10).repeat(500000);
        await saver.flush();
        if (count === 0) require('node:fs').writeSync(1, state.n + '');
      }
    })();`,
  );
  const folder = newFolder();
  for (const delay of fc.sample(fc.noBias(fc.nat(15)), { numRuns: 50, seed: 1 })) {
    const child = spawn(process.execPath, [writer, folder], {
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    const [flushed] = await once(child.stdout, 'data');
    setTimeout(() => child.kill('SIGKILL'), delay);
    expect((await once(child, 'exit'))[1]).toBe('SIGKILL');
    const { state, saver } = await open(folder);
    await saver.stop();
    expect(state.n).toBeGreaterThanOrEqual(Number(`${flushed}`));
    expect(state.text === String(state.n % 10).repeat(500_000)).toBe(true);
  }
}, 120_000);

test.each([
  ['runs out of work', 'state.n = 1;', 'files'],
  ['calls process.exit', 'state.n = 1; process.exit(0);', 'files'],
  [
    'exits inside a transaction',
    'state.n = 1; saver.flush(); transaction(() => process.exit((state.n = 0)));',
    'files',
  ],
  ['edits in an exit listener', "process.on('exit', () => (state.n = 1));", 'files'],
  ['edits during a slow write', 'state.n = 5; saver.flush(); state.n = 1;', 'slow'],
])('the last edit is stored when a process %s', async (name, code, storage) => {
  const folder = newFolder();
  expect(spawnSync(process.execPath, [program(name, code, storage), folder]).status).toBe(0);
  expect((await open(folder)).state.n).toBe(1);
});

test('a store that stays broken is logged, and lets the process end', () => {
  const file = program('broken', 'state.n = 1;', 'broken');
  const { status, stderr } = spawnSync(process.execPath, [file, newFolder()], { timeout: 20_000 });
  expect([status, `${stderr}`.includes('Error: full')]).toEqual([0, true]);
});

test('each key has a file of its own inside the directory, in any case of letters', () => {
  const folder = newFolder();
  const storage = fileStorage(join(folder, 'a', 'b'));
  const keys = [
    '../x',
    '..',
    '.',
    '',
    join(folder, 'x'),
    'a\\b',
    'a/b',
    'a%2fb',
    'K',
    'k',
    'con',
    '\0',
    'é',
    '\ud800',
    '☕',
  ];
  for (const key of keys) storage.setItem(key, JSON.stringify(key));
  expect(keys.map((key) => JSON.parse(storage.getItem(key) as string))).toEqual(keys);
  const names = fs.readdirSync(join(folder, 'a', 'b'));
  expect(new Set(names.map((name) => name.toLowerCase())).size).toBe(keys.length);
  expect(fs.readdirSync(folder, { recursive: true }).length).toBe(keys.length + 2);
  expect(names).toEqual(
    expect.arrayContaining(['k.json', '%4b.json', '%63on.json', '%2e.%2fx.json', '%u2615.json']),
  );
});

test('a write keeps permissions, removes old drafts, and leaves none when it fails', () => {
  const folder = newFolder();
  const [file, draft] = ['k.json', `.notifying-${crypto.randomUUID()}.tmp`].map((name) =>
    join(folder, name),
  );
  for (const path of [file, draft]) fs.writeFileSync(path, '', { mode: 0o600 });
  fs.utimesSync(draft, 1, 1);
  const { mode } = fs.statSync(file);
  fs.mkdirSync(join(folder, 'taken.json'));
  fileStorage(folder).setItem('k', '1');
  expect(() => fileStorage(folder).setItem('taken', '1')).toThrow();
  expect([fs.readdirSync(folder).sort(), fs.statSync(file).mode]).toEqual([
    ['k.json', 'taken.json'],
    mode,
  ]);
});

describe('a file that an editor saved again', () => {
  async function saved(change) {
    const folder = newFolder();
    fs.writeFileSync(join(folder, 'state.json'), change(await textOf({ name: 'Café\n😀' })));
    return folder;
  }
  const indented = (text) => `${JSON.stringify(JSON.parse(text), null, '\t')}\n`;

  test.each([
    ['with a byte-order mark', (text) => `\ufeff${text}`],
    ['as UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['as big-endian UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
    ['as UTF-16 without a mark', (text) => Buffer.from(text, 'utf16le')],
    ['indented, with CRLF', (text) => indented(text).replaceAll('\n', '\r\n')],
  ])('%s loads the same', async (_, change) => {
    expect((await open(await saved(change))).state.name).toBe('Café\n😀');
  });

  test('in a legacy code page is refused, not misread', async () => {
    const folder = await saved((text) => Buffer.from(text, 'latin1'));
    await expect(open(folder)).rejects.toThrow(/Save it as UTF-8/);
  });
});

describe('the file that is there', () => {
  test.each([true, false])(
    'is written through if it is a link, whose target exists: %s',
    (exists) => {
      const [folder, elsewhere] = [newFolder(), newFolder()];
      const [link, target] = [join(folder, 'k.json'), join(elsewhere, 'real.json')];
      if (exists) fs.writeFileSync(target, 'old');
      fs.symlinkSync(relative(folder, target), link);
      fileStorage(folder).setItem('k', 'new');
      expect([fs.lstatSync(link).isSymbolicLink(), fs.readFileSync(target, 'utf8')]).toEqual([
        true,
        'new',
      ]);
    },
  );

  test('keeps its mode and owner', () => {
    const folder = newFolder();
    const file = join(folder, 'k.json');
    fs.writeFileSync(file, 'old');
    fs.chmodSync(file, 0o660);
    if (process.getuid() === 0) fs.chownSync(file, 1234, 5678);
    const { mode, uid, gid } = fs.statSync(file);
    fileStorage(folder).setItem('k', 'new');
    expect(fs.statSync(file)).toMatchObject({ mode, uid, gid, size: 3 });
  });
});

test('long keys get names of their own, and the longest that fits keeps its name', () => {
  const folder = newFolder();
  const storage = fileStorage(folder);
  const keys = ['я'.repeat(42), 'я'.repeat(43), 'a'.repeat(250), 'a'.repeat(251)];
  for (const key of keys) storage.setItem(key, key);
  expect(keys.map(storage.getItem)).toEqual(keys);
  expect(fs.readdirSync(folder)).toContain(`${'a'.repeat(250)}.json`);
  expect(fs.readdirSync(folder)).toContain(
    `${'a'.repeat(100)}~772f911dd9d6692897188d0b03f718fb5fbd02020d0fce1374f1354a31205024.json`,
  );
});

test('an old draft that cannot be deleted stops no write', () => {
  const folder = newFolder();
  const draft = join(folder, `.notifying-${'0'.repeat(36)}.tmp`);
  fs.mkdirSync(draft);
  fs.utimesSync(draft, 0, 0);
  const storage = fileStorage(folder);
  storage.setItem('k', 'text');
  expect(storage.getItem('k')).toBe('text');
});

test('clear removes the file, or the one that a link leads to', async () => {
  const [plain, linked] = [newFolder(), newFolder()];
  fs.symlinkSync('real.json', join(linked, 'state.json'));
  for (const folder of [plain, linked]) {
    const { saver } = await open(folder);
    await saver.flush();
    await saver.clear();
    await saver.clear();
  }
  expect([fs.readdirSync(plain), fs.readdirSync(linked)]).toEqual([[], ['state.json']]);
});

test.each(['', 'process.exit()'])('a process that follows ends, with its edit: %s', async (end) => {
  const code = `persist(state, { storage: files, key: 'followed', follow: true }); state.n = 7; ${end}`;
  const folder = newFolder();
  const { status } = spawnSync(process.execPath, [program('follows', code), folder], {
    timeout: 20_000,
  });
  expect([status, (await open(folder, { key: 'followed' })).state.n]).toEqual([0, 7]);
});
