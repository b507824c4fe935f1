// Our writes beside MobX's, in a process per row and all in one process.
import { OURS } from '../libraries/index.js';
import { geometricMean, writeRows } from '../rows/writes.js';
import { formatCell, formatNumber } from './format.js';

const HEAD = ['write', 'ours', 'MobX', 'MobX ÷ ours', 'one process', 'MobX', 'MobX ÷ ours'];

const format = ([ours, theirs]) =>
  Number.isFinite(theirs / ours)
    ? [...[ours, theirs].map((value) => formatCell({ value }, 'ns')), formatNumber(theirs / ours)]
    : ['', '', ''];

/** The table's lines, head first. A figure that was not measured is left empty. */
export function writeLines(results) {
  const pairOf = (name, pick) => [OURS, 'mobx'].map((each) => pick(results[name]?.base?.[each]));
  const alone = writeRows.map(({ name }) => pairOf(name, (cell) => cell?.value));
  const together = writeRows.map(({ name }) =>
    pairOf('one-process', (cell) => cell?.parts?.[name]),
  );
  const meanOf = (pairs) => [0, 1].map((side) => geometricMean(pairs.map((pair) => pair[side])));
  return [
    HEAD,
    ...writeRows.map(({ title }, at) => [title, ...format(alone[at]), ...format(together[at])]),
    ['geometric mean', ...format(meanOf(alone)), ...format(meanOf(together))],
  ];
}
