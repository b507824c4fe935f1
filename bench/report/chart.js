// One bar per row on a logarithmic axis: the rival's cost divided by ours.
import { libraries } from '../libraries/index.js';
import { formatNumber, titleOf } from './format.js';
import { verdictsOf } from './verdicts.js';

const WIDTH = 970;
const PLOT = { left: 400, right: 760, top: 84 };
const LINE = 24;
const COLOURS = { ahead: '#1f77b4', behind: '#e08a1e', ink: '#1f2328', faint: '#59636e' };

const text = (x, y, content, attributes = '') =>
  `<text x="${x}" y="${y}" ${attributes}>${content.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</text>`;

const upright = (x, from, to, stroke, width = 1) =>
  `<path d="M${x} ${from}V${to}" stroke="${stroke}" stroke-width="${width}"/>`;

export function renderChart(rows, { results }) {
  const bars = rows.flatMap((row) => {
    const verdict = verdictsOf(row, results[row.name]).find(({ rival }) => rival);
    return verdict ? [{ title: titleOf(row), ...verdict }] : [];
  });
  const powers = bars.flatMap(({ figure, ratio }) => [Math.log10(figure), Math.log10(ratio)]);
  const low = Math.floor(Math.min(-1, ...powers));
  const high = Math.ceil(Math.max(1, ...powers));
  const xOf = (ratio) =>
    Math.round(PLOT.left + ((Math.log10(ratio) - low) / (high - low)) * (PLOT.right - PLOT.left));
  const bottom = PLOT.top + bars.length * LINE;
  const faint = `fill="${COLOURS.faint}"`;

  const grid = [];
  for (let power = low; power <= high; power++) {
    const x = xOf(10 ** power);
    grid.push(
      upright(x, PLOT.top - 4, bottom, power === 0 ? COLOURS.faint : '#d8dee4'),
      text(x, PLOT.top - 10, `${formatNumber(10 ** power)}×`, `text-anchor="middle" ${faint}`),
    );
  }

  const marks = bars.flatMap(({ title, rival, figure, ratio }, index) => {
    const y = PLOT.top + index * LINE;
    const [from, to] = [xOf(1), xOf(figure)].sort((a, b) => a - b);
    const fill = figure >= 1 ? COLOURS.ahead : COLOURS.behind;
    return [
      text(PLOT.left - 12, y + 16, title, 'text-anchor="end"'),
      `<rect x="${from}" y="${y + 5}" width="${Math.max(1, to - from)}" height="14" fill="${fill}"/>`,
      upright(xOf(ratio), y + 2, y + 22, COLOURS.ink, 2),
      text(
        PLOT.right + 62,
        y + 16,
        `${formatNumber(figure)}×`,
        'text-anchor="end" font-weight="bold"',
      ),
      text(PLOT.right + 72, y + 16, libraries[rival].title, faint),
    ];
  });

  const heading = "The rival's cost divided by notifying's";
  const key = 'Right of 1×, notifying is ahead. The black mark is the target.';
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 16}" width="${WIDTH}" role="img" font-family="Helvetica, Arial, sans-serif" font-size="13" fill="${COLOURS.ink}">`,
    `<title>${heading}</title>`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    text(20, 28, heading, 'font-size="17" font-weight="bold"'),
    text(20, 48, key, faint),
    text(PLOT.right + 72, PLOT.top - 10, 'rival', faint),
    ...grid,
    ...marks,
    '</svg>\n',
  ].join('\n');
}
