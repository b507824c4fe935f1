const SCALES = {
  ns: [' ns', ' µs', ' ms', ' s'],
  bytes: [' B', ' kB', ' MB', ' GB'],
  count: [''],
};

export const formatNumber = (value) =>
  value.toLocaleString('en-US', { maximumSignificantDigits: 3 });

export function formatCell(cell, unit) {
  if (!cell) return '';
  if (cell.timeout) return `timed out (${cell.timeout} s)`;
  if (cell.error) return 'failed';
  const suffixes = SCALES[unit];
  let { value } = cell;
  let step = 0;
  for (; value >= 999.5 && step < suffixes.length - 1; step++) value /= 1000;
  return formatNumber(value) + suffixes[step];
}

/** A trace's size is a number of replays, which says nothing in a title. */
export const titleOf = (row) =>
  row.size > 1 ? `${row.title} (${row.size.toLocaleString('en-US')})` : row.title;
