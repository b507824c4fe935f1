import { chromium } from 'playwright';
import { afterAll, afterEach, beforeAll, beforeEach, expect, test, vi } from 'vitest';
import { createSampleData } from '../../examples/board/sample-data.js';
import { serve } from '../../examples/board/serve.js';
import { launchOptions } from '../support/chromium';
import { countRenders } from './count-renders';

// One page for all the tests, as loading takes seconds. Up to the reload, each undoes its edits.
vi.setConfig({ testTimeout: 90_000, hookTimeout: 120_000 });

const { data } = createSampleData();
const issue = data.issues.findLast(({ status, assignee }) => status === 'doing' && assignee);
const user = data.users[issue.assignee];
const otherUser = Object.values(data.users).find((other) => other !== user);
const errors = [];
let server, browser, page;

const idsWhere = (test) => data.issues.filter(test).map(({ id }) => id);
const soon = (read) => expect.poll(read, { timeout: 30_000 });
// Roles are looked up within a small part of the page, as that is slow among 2,000 cards.
const button = (name, within = '.toolbar') =>
  page.locator(within).getByRole('button', { name, exact: true });
const field = (name) => page.locator('dialog').getByLabel(name);
const search = () => page.locator('[type=search]');
const card = (id = issue.id) => page.locator(`#issue-${id}`);
const textOf = (part) => () => card().locator(part).allTextContents();
const [title, assignee, labels] = ['.title', '.assignee', '.chip'].map(textOf);
const column = () => card().evaluate((element) => element.closest('section').ariaLabel);
const status = () => page.locator('[role=status]').textContent();
const cardCount = () => page.locator('.card').count();
const canUndo = () => button('Undo').isEnabled();
const focusedCard = () => page.evaluate(() => document.activeElement.closest('.card')?.id);
/** Long enough for the next edit of the same fields to be a step of its own. */
const pause = () => page.waitForTimeout(450);
const saves = () => page.evaluate(() => window.saves);

/** The ids of the cards that have rendered since the last call, once for each render. */
async function renderedCards() {
  const renders = await page.evaluate(() => window.renders.splice(0));
  const ids = renders.filter(({ name }) => name === 'Card').map(({ id }) => id);
  return ids.sort((a, b) => a - b);
}

async function openForm() {
  await card().locator('.title').click();
  await page.waitForSelector('dialog');
}

async function closeForm(name) {
  await (name === 'Escape' ? page.keyboard.press(name) : button(name, 'dialog').click());
  await page.waitForSelector('dialog', { state: 'detached' });
}

async function retitle(text) {
  await openForm();
  await field('Title').fill(text);
  await closeForm('Save');
}

async function rename(from, to) {
  await page.locator('aside').getByLabel(`Rename ${from}`).fill(to);
  await page.keyboard.press('Enter');
}

/** Presses Fetch. `answer` takes the place of the server's. */
async function refetch(answer?) {
  if (answer) await page.route('**/api/board', (route) => route.fulfill(answer), { times: 1 });
  const [response] = await Promise.all([
    page.waitForResponse('**/api/board'),
    button('Fetch').click(),
  ]);
  await soon(status).not.toBe('Fetching…');
  return response;
}

async function reload() {
  await page.reload();
  await soon(cardCount).toBe(2000);
}

beforeAll(async () => {
  // React's development build warns of what the other would let pass.
  const define = { 'process.env.NODE_ENV': '"development"' };
  [server, browser] = await Promise.all([
    serve(0, { plugins: [countRenders], keepNames: true, define }),
    chromium.launch(await launchOptions()),
  ]);
  page = await (await browser.newContext()).newPage();
  page.setDefaultTimeout(60_000);
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => {
    if (['error', 'warning'].includes(message.type())) errors.push(message.text());
  });
  await page.addInitScript(() => {
    const { setItem } = Storage.prototype;
    window.saves = 0;
    Storage.prototype.setItem = function (...args) {
      window.saves++;
      setItem.apply(this, args);
    };
  });
  await page.goto(server.url);
  await page.waitForFunction(() => window.saves > 0 && document.querySelector('.card'));
});
beforeEach(async () => void (await renderedCards()));
afterEach(() => expect(errors.splice(0)).toEqual([]));
afterAll(() => Promise.all([browser?.close(), server?.close()]));

test('shows all 2,000 issues, served on loopback, with nothing to undo', async () => {
  expect(new URL(server.url).hostname).toBe('127.0.0.1');
  expect(await cardCount()).toBe(2000);
  expect([await title(), await assignee()]).toEqual([[issue.title], [user.name]]);
  expect([await labels(), await column()]).toEqual([issue.labels, 'In progress']);
  expect(await canUndo()).toBe(false);
});

// These two come before any edit, so that no write is waiting when they count saves.
test('a search makes no undo step and no save, and renders no card that stays', async () => {
  const found = idsWhere(({ title }) => title.includes('calendar'));
  await search().pressSequentially('calendar');
  await soon(cardCount).toBe(found.length);
  expect(await renderedCards()).toEqual([]);

  await search().fill(`calendar ${user.name}`);
  await soon(cardCount).toBe(
    idsWhere(({ id, assignee }) => found.includes(id) && assignee === user.id).length,
  );
  await search().fill('calendar');
  await renderedCards();
  await search().fill('');
  await soon(cardCount).toBe(2000);
  expect(await renderedCards()).toEqual(idsWhere(({ id }) => !found.includes(id)));
  expect([await canUndo(), await saves()]).toEqual([false, 1]);
});

test.each(['Cancel', 'Escape'])('%s leaves no trace of what was typed in the form', async (way) => {
  await openForm();
  expect(await field('Title').inputValue()).toBe(issue.title);
  await field('Title').fill('');
  await field('Assignee').selectOption(otherUser.id);
  await field('urgent').click();
  await closeForm(way);
  expect(await renderedCards()).toEqual([]);
  expect([await title(), await labels()]).toEqual([[issue.title], issue.labels]);
  expect([await canUndo(), await saves()]).toEqual([false, 1]);
  expect(await focusedCard()).toBe(`issue-${issue.id}`);
});

test('a title edit renders one card, and so do its undo and redo', async () => {
  await retitle('Feed the otters');
  expect([await title(), await renderedCards()]).toEqual([['Feed the otters'], [issue.id]]);
  await page.keyboard.press('Control+z');
  expect([await title(), await renderedCards()]).toEqual([[issue.title], [issue.id]]);
  await page.keyboard.press('Meta+Shift+z');
  expect([await title(), await renderedCards()]).toEqual([['Feed the otters'], [issue.id]]);
  await button('Undo').click();
  expect(await canUndo()).toBe(false);
});

test('the form saves a new assignee and labels as one undo step', async () => {
  await openForm();
  await field('Assignee').selectOption(otherUser.id);
  for (const label of issue.labels) await field(label).uncheck();
  await field('urgent').check();
  await closeForm('Save');
  expect([await assignee(), await labels()]).toEqual([[otherUser.name], ['urgent']]);
  expect(await renderedCards()).toEqual([issue.id]);
  await button('Undo').click();
  expect([await assignee(), await labels()]).toEqual([[user.name], issue.labels]);
  expect(await canUndo()).toBe(false);
});

test("a rename renders only that user's cards", async () => {
  await rename(user.name, 'Narwhal');
  expect(await assignee()).toEqual(['Narwhal']);
  expect(await renderedCards()).toEqual(idsWhere(({ assignee }) => assignee === user.id));
  await button('Undo').click();
  expect([await assignee(), await canUndo()]).toEqual([[user.name], false]);
});

test('a card is moved by keys, by its buttons and by dragging, one undo step each', async () => {
  await card().locator('.title').press('Shift+ArrowRight');
  expect([await column(), await renderedCards()]).toEqual(['In review', [issue.id]]);
  expect(await focusedCard()).toBe(`issue-${issue.id}`);
  await page.keyboard.press('ArrowDown');
  expect(await focusedCard()).toBe(`issue-${idsWhere(({ status }) => status === 'review').at(-1)}`);

  await pause();
  await button(`Move #${issue.id} to Done`, `#issue-${issue.id}`).click();
  expect(await column()).toBe('Done');
  await pause();
  await card().dragTo(page.locator('.backlog'));
  await soon(column).toBe('Backlog');
  expect(await renderedCards()).toEqual([issue.id, issue.id]);

  for (const before of ['Done', 'In review', 'In progress']) {
    await button('Undo').click();
    expect(await column()).toBe(before);
  }
  await button('Redo').click();
  expect(await column()).toBe('In review');
  await button('Undo').click();
});

test('two moves at once are one undo step', async () => {
  await page.evaluate((id) => {
    const { now } = Date;
    const time = now();
    let calls = 0;
    Date.now = () => time + calls++;
    for (const to of ['In review', 'Done'])
      document.querySelector<HTMLElement>(`[aria-label="Move #${id} to ${to}"]`).click();
    Date.now = now;
  }, issue.id);
  expect(await column()).toBe('Done');
  await button('Undo').click();
  expect([await column(), await canUndo()]).toEqual(['In progress', false]);
});

test('a delete renders no other card, and its undo leaves the team’s moves', async () => {
  const other = data.issues.find(({ status }) => status === 'backlog');
  const moveOther = async (status) => {
    const json = [{ id: other.id, status, movedAt: other.movedAt }];
    await page.route('**/api/moves', (route) => route.fulfill({ json }), { times: 1 });
    await button('Team’s moves').click();
    await page.waitForSelector(`.${status} #issue-${other.id}`);
  };
  await openForm();
  await closeForm('Delete');
  expect([await cardCount(), await renderedCards()]).toEqual([1999, []]);
  await moveOther('done');
  await button('Undo').click();
  expect([await cardCount(), await title(), await canUndo()]).toEqual([2000, [issue.title], false]);
  expect(await page.locator(`.done #issue-${other.id}`).count()).toBe(1);
  await moveOther('backlog');
});

test('a fetch that changes nothing renders no card and is no undo step', async () => {
  await refetch({ json: data });
  expect(await status()).toContain('Fetched');
  expect([await renderedCards(), await canUndo()]).toEqual([[], false]);
});

test('a fetch renders only the cards that changed', async () => {
  const { issues } = await (await refetch()).json();
  const changed = idsWhere((old) => JSON.stringify(old) !== JSON.stringify(issues[old.id - 1]));
  expect(changed).toHaveLength(3);
  expect(await renderedCards()).toEqual(changed);
  await button('Undo').click();
});

test('a fetch replaces edits, and undo brings them back', async () => {
  await retitle('Mine');
  await pause();
  await refetch({ json: data });
  expect(await title()).toEqual([issue.title]);
  await button('Undo').click();
  expect(await title()).toEqual(['Mine']);
  await button('Undo').click();
});

test('a failed fetch is shown, and changes nothing', async () => {
  await refetch({ status: 503 });
  expect(await status()).toContain('Could not fetch');
  expect([await renderedCards(), await canUndo()]).toEqual([[], false]);
  await soon(() => errors).toEqual([
    expect.stringContaining('503'),
    expect.stringContaining('503'),
  ]);
  errors.length = 0;
});

test('a reload keeps the document, but not the search, the form or the history', async () => {
  await retitle('Count the puffins');
  await rename(user.name, 'Narwhal');
  await search().fill('puffins');
  await openForm();
  await field('Title').fill('Never saved');
  await reload();
  expect([await title(), await assignee()]).toEqual([['Count the puffins'], ['Narwhal']]);
  expect([await labels(), await status()]).toEqual([issue.labels, expect.stringMatching(/saved/)]);
  expect([await search().inputValue(), await page.locator('dialog').count()]).toEqual(['', 0]);
  expect(await canUndo()).toBe(false);

  // Methods show that the classes are back, and the rename that cards share one user again.
  await renderedCards();
  await rename('Narwhal', 'Ibex');
  expect(await renderedCards()).toEqual(idsWhere(({ assignee }) => assignee === user.id));
  await card().locator('.title').press('Shift+ArrowLeft');
  expect([await assignee(), await column()]).toEqual([['Ibex'], 'Backlog']);
});

test("follows another tab, renders only that tab's edit, and undoes only its own", async () => {
  const second = await page.context().newPage();
  await retitle('Edited here');
  await second.goto(server.url);
  const theirs = second.locator(`#issue-${issue.id} .title`);
  await soon(() => theirs.textContent()).toBe('Edited here');
  await renderedCards();
  const savesBefore = await saves();
  await theirs.press('Shift+ArrowRight');
  await soon(column).not.toBe('Backlog');
  expect([await renderedCards(), await saves()]).toEqual([[issue.id], savesBefore]);
  await page.bringToFront();
  await button('Undo').click();
  await soon(() => theirs.textContent()).toBe('Count the puffins');
  expect(await column()).not.toBe('Backlog');
  await second.close();
});

test('fits a phone', async () => {
  await page.setViewportSize({ width: 360, height: 700 });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
});

test('says so when the stored board is damaged, and shows the one from the server', async () => {
  await page.addInitScript(() => localStorage.setItem('board', '{'));
  await reload();
  expect(await page.locator('[role=alert]').textContent()).toContain('could not be read');
  expect(errors.splice(0)).toHaveLength(1);
});
