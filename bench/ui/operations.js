// The nine operations of js-framework-benchmark, and two on a filtered and sorted list.
// `prepare` and `measure` give lists of calls to an app's actions. A number in `replace` or `append` is a
// number of new rows.
const fresh = (count) => [
  ['replace', 0],
  ['replace', count],
];

export const operations = [
  { name: 'create 1,000', prepare: () => [['replace', 0]], measure: () => ['replace', 1000] },
  {
    name: 'create 10,000',
    runs: 2,
    prepare: () => [['replace', 0]],
    measure: () => ['replace', 10_000],
  },
  { name: 'replace 1,000', start: fresh(1000), measure: () => ['replace', 1000] },
  {
    name: 'update every tenth of 10,000',
    runs: 3,
    start: fresh(10_000),
    measure: () => ['updateEveryTenth'],
  },
  { name: 'select', runs: 9, start: fresh(1000), measure: (run) => ['select', run] },
  { name: 'swap', start: fresh(1000), measure: () => ['swap', 1, 998] },
  { name: 'remove', runs: 9, start: fresh(1000), measure: () => ['remove', 4] },
  { name: 'append 1,000', prepare: () => fresh(1000), measure: () => ['append', 1000] },
  { name: 'clear 1,000', prepare: () => fresh(1000), measure: () => ['replace', 0] },
  {
    name: 'keystroke in 50,000',
    isSearch: true,
    runs: 3,
    start: [['replace', 50_000]],
    measure: (run) => ['search', run % 2 ? 'e' : 'ed'],
  },
  // The label of each even row passes the filter, so the edit moves that row to the top.
  {
    name: 'edit under that filter',
    isSearch: true,
    runs: 3,
    start: [['search', 'e']],
    measure: (run) => ['score', 2 * run + 100, 2 ** 31 + run],
  },
];
