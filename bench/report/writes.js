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
  const meanAlone = [0, 1].map((side) => geometricMean(alone.map((pair) => pair[side])));
  const meanTogether = pairOf('one-process', (cell) => cell?.value);
  return [
    HEAD,
    ...writeRows.map(({ title }, at) => [title, ...format(alone[at]), ...format(together[at])]),
    ['geometric mean', ...format(meanAlone), ...format(meanTogether)],
  ];
}
