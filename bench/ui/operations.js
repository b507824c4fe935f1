// The nine operations of js-framework-benchmark, and two on a filtered and sorted list.
// A call is the name of an app's action, and its arguments: for `replace` and `append`, how many
// new rows. `start` is called once, `prepare` before each run, and `measure` is timed.
const fresh = (count) => [
  ['replace', 0],
  ['replace', count],
];

export const operations = [
  { name: 'create 1,000', prepare: () => [['replace', 0]], measure: () => ['replace', 1000] },
  {
    name: 'create 10,000',
    warmUps: 1,
    runs: 3,
    prepare: () => [['replace', 0]],
    measure: () => ['replace', 10_000],
  },
  { name: 'replace 1,000', start: fresh(1000), measure: () => ['replace', 1000] },
  {
    name: 'update every tenth of 10,000',
    warmUps: 3,
    runs: 5,
    start: fresh(10_000),
    measure: () => ['updateEveryTenth'],
  },
  { name: 'select', runs: 15, start: fresh(1000), measure: (run) => ['select', run] },
  { name: 'swap', start: fresh(1000), measure: () => ['swap', 1, 998] },
  { name: 'remove', runs: 15, start: fresh(1000), measure: () => ['remove', 4] },
  { name: 'append 1,000', prepare: () => fresh(1000), measure: () => ['append', 1000] },
  { name: 'clear 1,000', prepare: () => fresh(1000), measure: () => ['replace', 0] },
  {
    name: 'keystroke in 50,000',
    isSearch: true,
    start: [['replace', 50_000]],
    measure: (run) => ['search', run % 2 ? 'e' : 'ed'],
  },
  // The label of each even row passes the filter, so the edit moves that row to the top.
  {
    name: 'edit under that filter',
    isSearch: true,
    start: [['search', 'e']],
    measure: (run) => ['score', 2 * run + 100, 2 ** 31 + run],
  },
].map((operation) => ({ isSearch: false, warmUps: 5, runs: 10, ...operation }));
