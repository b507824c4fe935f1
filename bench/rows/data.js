// The inputs that all libraries share. Nothing is random, so every run does the same work.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';

/** A well-spread number below 2 ** 30 for each `n`. */
export function scatter(n) {
  const mixed = Math.imul(n ^ (n >>> 15), 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 13), 0x85ebca6b) >>> 2;
}

export function times(count, make) {
  const items = [];
  for (let index = 0; index < count; index++) items.push(make(index));
  return items;
}

/** Negative, so that writing an operation's number is always a change. */
export const numbers = (count) => times(count, (index) => -1 - index);

export const makeRow = (id) => ({
  id,
  name: `row ${id}`,
  score: -1 - scatter(id),
  done: id % 2 === 1,
});

export const makeState = (size) => ({ rows: times(size, makeRow) });

export const scoresOf = (rows) => Array.from(rows, (row) => row.score);

/** Operation `n` gives a row, anywhere among `size`, the score `n`. */
export function editRows(edit, size, from, to) {
  for (let n = from; n < to; n++) edit(scatter(n) % size, n);
}

/** The scores that `total` operations of `editRows` must leave. */
export function scoresAfter(size, total) {
  const scores = scoresOf(makeState(size).rows);
  editRows((index, score) => (scores[index] = score), size, 0, total);
  return scores;
}

export const PAGE = 20;
export const byScore = (a, b) => b.score - a.score;
export const topOf = (rows, test) => rows.filter(test).sort(byScore).slice(0, PAGE);

/** Reads an editing trace as the arguments of its splices, and the text that they must leave. */
export function readTrace(file) {
  try {
    const bytes = readFileSync(file);
    const { txns, endContent } = JSON.parse(file.endsWith('.gz') ? gunzipSync(bytes) : bytes);
    const patches = txns.flatMap((transaction) => transaction.patches);
    const edits = patches.map(([index, count, text]) => ({ index, count, added: [...text] }));
    return { edits, text: endContent, length: [...endContent].length };
  } catch (cause) {
    const message = `${file} cannot be read as an editing trace (${cause.message}).`;
    throw new Error(`${message} Take one from github.com/josephg/editing-traces.`, { cause });
  }
}

/** Types the trace `copies` times, each copy after the last. */
export function replay(list, { edits, length }, copies) {
  for (let copy = 0; copy < copies; copy++) {
    const offset = copy * length;
    for (const { index, count, added } of edits) list.splice(offset + index, count, ...added);
  }
}
