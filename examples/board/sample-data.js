// Makes up the server's data, the same on every run. Issues name their user and labels by id.

const ANIMALS = ['Otter', 'Heron', 'Lynx', 'Badger', 'Puffin', 'Gecko', 'Marmot', 'Walrus'];
const LABEL_HUES = { bug: 25, feature: 150, performance: 90, design: 295, docs: 230, urgent: 350 };
const STATUSES = ['backlog', 'backlog', 'backlog', 'doing', 'review', 'done', 'done', 'done'];

const PARTS = [
  ...['the date picker', 'the search box', 'the CSV export', 'the sign-in form', 'the inbox'],
  ...['the billing page', 'the file uploader', 'the activity feed', 'the calendar', 'the editor'],
  ...['the settings panel', 'the share dialog', 'the usage chart', 'the audit log', 'the sidebar'],
  ...['the invite flow', 'the print preview', 'the image viewer', 'the command menu'],
  ...['the checkout', 'the map', 'the comment box', 'the dashboard', 'the trash', 'the tour'],
  ...['the profile page', 'the tag picker', 'the timeline', 'the importer', 'the help centre'],
];
const SETTINGS = ['', ' on phones', ' on tablets', ' for guests', ' for admins', ' in large teams'];
const TITLES = {
  bug: ['Fix a crash in %', 'Stop % from losing focus', 'Fix stale data in %', '% opens twice'],
  feature: ['Add shortcuts to %', 'Make % work offline', 'Remember the state of %', 'Translate %'],
  performance: ['Load % lazily', '% is slow to open', 'Find the memory leak in %'],
  design: ['Raise the contrast of %', 'Give % an empty state', 'Tidy the spacing of %'],
  docs: ['Write a guide to %', 'Update the screenshots of %'],
};
const NOTES = [
  'Came up twice in support this week.',
  'Seen since the last release. It needs a test as well.',
  'Agreed at planning. Keep the first version small.',
  'Check with a screen reader before closing.',
];

/** Returns the data, and a function that changes three of its issues. */
export function createSampleData() {
  let seed = 1;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const pick = (list) => list[Math.floor(random() * list.length)];
  let clock = Date.UTC(2024, 0, 1);
  const tick = () => (clock += 60_000);

  const users = ANIMALS.map((name, at) => ({ id: `u${at + 1}`, name, hue: 20 + at * 45 }));
  const labels = Object.entries(LABEL_HUES).map(([id, hue]) => ({ id, name: id, hue }));
  const unused = Object.entries(TITLES).flatMap(([kind, patterns]) =>
    patterns.flatMap((pattern) =>
      PARTS.flatMap((part) => SETTINGS.map((where) => [kind, pattern.replace('%', part) + where])),
    ),
  );
  const issues = Array.from({ length: 2000 }, (_, at) => {
    const [[kind, title]] = unused.splice(Math.floor(random() * unused.length), 1);
    return {
      id: at + 1,
      title: title[0].toUpperCase() + title.slice(1),
      notes: pick(NOTES),
      status: pick(STATUSES),
      movedAt: tick(),
      assignee: random() < 0.85 ? pick(users).id : null,
      labels: random() < 0.15 ? [kind, 'urgent'] : [kind],
    };
  });

  // Each changed issue goes to the top of its next column, where it is seen.
  function change() {
    const moves = [];
    for (const [from, to] of [
      ['review', 'done'],
      ['doing', 'review'],
      ['backlog', 'doing'],
    ]) {
      const issue = pick(issues.filter(({ status }) => status === from));
      if (!issue) continue;
      issue.status = to;
      issue.movedAt = tick();
      issue.assignee ??= pick(users).id;
      moves.push({ id: issue.id, status: to, movedAt: issue.movedAt, assignee: issue.assignee });
    }
    return moves;
  }

  const byId = (list) => Object.fromEntries(list.map((item) => [item.id, item]));
  return { data: { users: byId(users), labels: byId(labels), issues }, change };
}
