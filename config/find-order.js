// Improves a stored order by trial, on a fresh build: it makes a random move, and keeps it if the
// minified entry gzips no larger. Its arguments are the seconds to search for, and `index` or `yjs`.
import { writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { bundleParts, join, withMembers } from './bundle-parts.js';
import { keepsFieldOrder, orderFileOf, stored } from './order.js';

const [seconds = 900, entry = 'index'] = process.argv.slice(2);
const isMain = entry === 'index';

const random = (below) => Math.floor(Math.random() * below);
const pick = (list) => list[random(list.length)];

/** For each part's name, those of the few parts that share the most rare text with it. */
function neighboursIn(parts) {
  const piecesOf = ({ text }) => new Set([...text].map((_, at) => text.slice(at, at + 6)));
  const holders = new Map();
  for (const part of parts)
    for (const piece of piecesOf(part)) holders.set(piece, [...(holders.get(piece) ?? []), part]);
  function nearest(part) {
    const scores = new Map(parts.map((other) => [other, 0]));
    for (const others of [...piecesOf(part)].map((piece) => holders.get(piece)))
      for (const other of others) scores.set(other, scores.get(other) + 1 / others.length);
    return parts
      .toSorted((a, b) => scores.get(b) - scores.get(a))
      .slice(1, 16)
      .map(({ name }) => name);
  }
  return new Map(parts.map((part) => [part.name, nearest(part)]));
}

const first = await bundleParts(entry);
let best = { parts: first, letters: [...stored.letters] };
const neighbours = neighboursIn(best.parts.filter(({ needs }) => needs));

// Each move returns what it changes, or nothing if it is not allowed.

function moveDefinitions({ parts: [...parts] }) {
  const moved = parts.splice(random(parts.length), 1 + Math.floor(Math.random() ** 6 * 30));
  const indexOf = (wanted) => parts.findIndex(({ name }) => name === wanted);
  const end = pick([moved[0], moved.at(-1)]);
  const to = end.needs ? indexOf(pick(neighbours.get(end.name))) : -1;
  if (to < 0 || moved.some(({ needs, path }) => !needs || path !== parts[to].path)) return;
  parts.splice(to + random(2), 0, ...moved);
  if (parts.every(({ needs = [] }, at) => needs.every((name) => indexOf(name) < at)))
    return { parts };
}

function moveMember({ parts }) {
  const part = pick(parts.filter(({ members }) => members));
  const moved = part.members[random(32)];
  if (!moved) return;
  const others = part.members.filter((member) => member !== moved);
  const members = others.toSpliced(random(others.length + 1), 0, moved);
  if (keepsFieldOrder(members))
    return { parts: parts.with(parts.indexOf(part), withMembers(part, members)) };
}

function swapLetters({ letters }) {
  const [a, b] = [random(letters.length), random(letters.length)];
  return { letters: letters.with(a, letters[b]).with(b, letters[a]) };
}

function nextTrial() {
  const odds = random(50);
  // Letters change the minifier's own alphabet, so a short last run is better without them.
  const change = (
    odds === 0 && isMain && duration > 600_000
      ? swapLetters
      : odds < 35
        ? moveMember
        : moveDefinitions
  )(best);
  return change ? { ...best, ...change } : nextTrial();
}

async function measured(trial) {
  const { length } = await promisify(gzip)(join(trial.parts, trial.letters, first), {
    level: 9,
    chunkSize: 1e5,
  });
  return { ...trial, size: length };
}

best = await measured(best);
const start = best.size;
const duration = 1000 * seconds;
const end = Date.now() + duration;
async function search() {
  while (Date.now() < end) {
    const trial = await measured(nextTrial());
    // Early on, a move may lose a byte or two, as that can open the way to better ones.
    const slack = (-Math.log(Math.random()) * (end - Date.now())) / 1_500_000;
    if (trial.size <= best.size + slack) best = trial;
  }
}
await Promise.all(Array.from({ length: availableParallelism() + 1 }, search));

const movable = best.parts.filter(({ needs }) => needs);
const classes = movable.filter(({ members }) => members);
const found = {
  letters: isMain ? best.letters.join('') : undefined,
  names: movable.map(({ name }) => name),
  members: Object.fromEntries(
    classes.map(({ name, members }) => [name, members.map(({ at }) => at)]),
  ),
};
writeFileSync(orderFileOf(`${entry}.js`), `${JSON.stringify(found)}\n`);
console.log(`From about ${start} bytes to ${best.size}.`);
