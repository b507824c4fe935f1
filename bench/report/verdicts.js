// Holds results against targets.
import { libraries, OURS } from '../libraries/index.js';
import { formatNumber } from './format.js';

export function fastestPeer(row, cells = {}) {
  return row.libraries
    .filter((name) => name !== OURS && !libraries[name].baseline && !row.aside?.includes(name))
    .filter((name) => cells[name]?.value !== undefined)
    .sort((a, b) => cells[a].value - cells[b].value)[0];
}

/** The library that a target compares us with, if it is that kind of target. */
export const rivalOf = (row, target, cells) =>
  target.ratio ? (target.against ?? fastestPeer(row, cells)) : undefined;

/** A library's cost at ten times the size over its cost at the base size. NaN if one is missing. */
export const growthOf = (result, library) =>
  result.tenfold?.[library]?.value / result.base?.[library]?.value;

/** The rival's cost divided by ours. NaN if one is missing. */
export const ratioOf = (cells, rival) => cells?.[rival]?.value / cells?.[OURS]?.value;

function judge(row, target, result) {
  if (target.ratio) {
    const rival = rivalOf(row, target, result.base);
    const figure = ratioOf(result.base, rival);
    return {
      rival,
      figure,
      ratio: target.ratio,
      measure: `${libraries[rival]?.title} ÷ ours`,
      goal: `≥ ${formatNumber(target.ratio)}`,
      met: figure >= target.ratio,
    };
  }
  const limit = target.growth ?? target.atMost;
  const sizes = target.atBothSizes && result.tenfold ? ['base', 'tenfold'] : ['base'];
  const most = Math.max(...sizes.map((size) => result[size]?.[OURS]?.value));
  const figure = target.growth ? growthOf(result, OURS) : most;
  const measure = target.growth
    ? 'growth at 10× size'
    : sizes.length > 1
      ? 'ours, the worse size'
      : 'ours';
  return { figure, measure, goal: `≤ ${formatNumber(limit)}`, met: figure <= limit };
}

/** One verdict for each of the row's targets whose figures were measured. */
export const verdictsOf = (row, result) =>
  row.targets
    .map((target) => judge(row, target, result))
    .filter(({ figure }) => Number.isFinite(figure));
