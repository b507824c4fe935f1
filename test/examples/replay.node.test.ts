import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, describe, expect, test } from 'vitest';
import { example } from './run.ts';

const run = await example('replay');
const folder = mkdtempSync(join(tmpdir(), 'notifying-replay-'));
afterAll(() => rmSync(folder, { recursive: true }));

function replay(content) {
  writeFileSync(join(folder, 'trace'), content);
  return run(['trace'], { INIT_CWD: folder });
}

const trace = (endContent, txns, startContent = '') =>
  JSON.stringify({ startContent, endContent, txns: txns.map((patches) => ({ patches })) });

const report = (edits, steps, start, end, others = start) => ({
  status: 0,
  stderr: '',
  stdout:
    `Replayed ${edits} edits: array and mirror match the trace (${end} characters).\n` +
    `Undid ${steps} steps: array and mirror match the trace (${start} characters).\n` +
    `Redid ${steps} steps: array and mirror match the trace (${end} characters).\n` +
    `One of two writers undid their steps: array and mirror match Y.UndoManager (${others} characters).\n` +
    `That writer redid them: array and mirror match the trace (${end} characters).\n`,
});

// The emoji is two UTF-16 units, so the later positions are right only in code points.
const greeting = trace('😀 Héllo!', [
  [[0, 0, '😀 hello']],
  [
    [7, 0, '!'],
    [2, 2, 'Hé'],
  ],
]);

describe('a sound trace is replayed, undone and redone', () => {
  test.each([
    ['plain', greeting],
    ['gzipped', gzipSync(greeting)],
    ['with a byte-order mark', `\ufeff${greeting}`],
    ['as UTF-16LE', Buffer.from(`\ufeff${greeting}`, 'utf16le')],
    ['as UTF-16BE', Buffer.from(`\ufeff${greeting}`, 'utf16le').swap16()],
  ])('%s', (_, content) => {
    expect(replay(content)).toMatchObject(report(3, 2, 0, 8));
  });

  test('from a text that does not start empty', () => {
    expect(replay(trace('ac', [[[1, 1, '']]], 'abc'))).toMatchObject(report(1, 1, 3, 2));
  });

  test('with no edits', () => {
    expect(replay(trace('', []))).toMatchObject(report(0, 0, 0, 0));
  });

  test('with more steps than a history keeps by default', () => {
    const txns = Array.from({ length: 150 }, (_, index) => [[index, 0, 'x']]);
    expect(replay(trace('x'.repeat(150), txns))).toMatchObject(report(150, 150, 0, 150, 75));
  });

  test('with a paste too large to spread into a call', () => {
    const text = 'abcdefg'.repeat(30_000);
    expect(replay(trace(text, [[[0, 0, text]]]))).toMatchObject(report(1, 1, 0, 210_000));
  });
});

describe('bad input gets a message that names the file and the cause', () => {
  test.each([
    ['an empty file', '', 'not JSON'],
    ['cut-off JSON', greeting.slice(0, 30), 'not JSON'],
    ['cut-off gzip', gzipSync(greeting).subarray(0, 30), 'gzip data is damaged'],
    ['a legacy code page', Buffer.from(trace('é', [[[0, 0, 'é']]]), 'latin1'), 'Save it as UTF-8'],
    ['null', 'null', 'not a trace'],
    ['other JSON', '{"txns":[]}', 'not a trace'],
    ['no patches', '{"endContent":"","txns":[null]}', 'txns[0] needs a "patches" array'],
    ['a negative position', trace('', [[], [[-1, 0, 'a']]]), 'txns[1].patches[0] must be'],
    ['a patch that is no array', trace('', [[7]]), 'but is 7'],
    ['a patch past the end', trace('', [[[0, 0, '😀']], [[0, 2, '']]]), 'the text ends at 1'],
    ['a wrong final text', trace('ab', [[[0, 0, 'a']]]), "trace's text at position 1"],
  ])('%s', (_, content, cause) => {
    const { status, stderr } = replay(content);
    expect(status).toBe(1);
    expect(stderr).toMatch(/^trace: .*\n$/);
    expect(stderr).toContain(cause);
  });

  test.each([
    ['a missing file', join(folder, 'absent.json'), 'There is no such file.'],
    ['a folder', folder, 'This is a folder. Name a file in it.'],
  ])('%s', (_, path, cause) => {
    expect(run([path])).toMatchObject({ status: 1, stderr: `${path}: ${cause}\n` });
  });
});

test('anything but one argument gets the usage', () => {
  for (const args of [[], ['a', 'b']]) {
    expect(run(args)).toMatchObject({ status: 2, stderr: expect.stringContaining('Usage:') });
  }
});
