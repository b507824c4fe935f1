// The Markdown between the markers of bench/README.md.
import { libraries, OURS } from '../libraries/index.js';
import { formatCell, formatNumber, titleOf } from './format.js';
import { growthOf, ratioOf, rivalOf, verdictsOf } from './verdicts.js';
import { writeLines } from './writes.js';

const HEADINGS = {
  collections: 'Collections',
  objects: 'Objects and nested data',
  tracking: 'Change tracking',
  views: 'Live views',
  models: 'Models',
  storage: 'Storage',
  small: 'Small changes to large lists',
};

const table = (head, body) =>
  [head, head.map(() => '---'), ...body].map((cells) => `| ${cells.join(' | ')} |`).join('\n');

const ifMeasured = (figure, prefix = '') =>
  Number.isFinite(figure) ? prefix + formatNumber(figure) : '';

function setting({ date, cpu, cores, memory, platform, node, trace, versions }) {
  const peers = Object.entries(versions).map(([name, version]) => `${name} ${version}`);
  return (
    `Measured on ${date}: ${cpu}, ${cores} cores, ${memory} GB, ${platform}, Node ${node}.` +
    `${trace ? ` The trace is \`${trace}\`.` : ''}\nPeers: ${peers.join(', ')}.`
  );
}

function targetTable(rows, results) {
  const body = rows.flatMap((row) =>
    verdictsOf(row, results[row.name]).map(({ measure, figure, goal, met }) => [
      titleOf(row),
      measure,
      formatNumber(figure),
      goal,
      met ? 'yes' : '**no**',
    ]),
  );
  return table(['row', 'measure', 'result', 'target', 'met'], body);
}

function costTable(rows, results) {
  const columns = Object.keys(libraries).filter((library) =>
    rows.some((row) => results[row.name].base[library]),
  );
  const body = rows.map((row) => [
    titleOf(row),
    ...columns.map((library) => {
      const text = formatCell(results[row.name].base[library], row.unit);
      return text && row.aside?.includes(library) ? `(${text})` : text;
    }),
  ]);
  return table(['row', ...columns.map((library) => libraries[library].title)], body);
}

function growthTable(rows, results) {
  const body = rows
    .filter((row) => results[row.name].tenfold?.[OURS])
    .map((row) => {
      const result = results[row.name];
      const rival = rivalOf(row, row.targets[0], result.base);
      const theirs = formatCell(result.tenfold[rival], row.unit);
      return [
        titleOf(row),
        formatCell(result.base[OURS], row.unit),
        formatCell(result.tenfold[OURS], row.unit),
        ifMeasured(growthOf(result, OURS), '×'),
        row.linear ? '×10' : '×1',
        ifMeasured(growthOf(result, 'native'), '×'),
        theirs && `${libraries[rival].title}: ${theirs}`,
        ifMeasured(ratioOf(result.tenfold, rival)),
      ];
    });
  const head = ['row', 'ours', 'at 10×', 'we grow', 'the job grows', 'native grows'];
  return table([...head, 'rival at 10×', 'rival ÷ ours'], body);
}

export function renderTables(rows, { machine, results }) {
  const costs = Object.entries(HEADINGS).flatMap(([group, heading]) => {
    const members = rows.filter((row) => row.group === group);
    return members.length > 0 ? [`### ${heading}`, costTable(members, results)] : [];
  });
  const [head, ...writes] = writeLines(results);
  return [
    setting(machine),
    '### Writes beside MobX',
    'Each write is timed in a process of its own, and again in one process with all the others.',
    table(head, writes),
    ...costs,
    '### At ten times the size',
    growthTable(rows, results),
    '### Targets',
    targetTable(rows, results),
  ].join('\n\n');
}
