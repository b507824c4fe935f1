// Installs the packed package beside real hosts. They are large, so only `npm run test:hosts` runs it.
import { spawn } from 'node:child_process';
import { cpSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { chromium } from 'playwright';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { pack, run, scratchFolder } from '../package/stage.ts';
import { launchOptions } from '../support/chromium';

const folder = scratchFolder();
const app = join(folder, 'app');
const bin = (name) => join(app, 'node_modules/.bin', name);
const PASSED = 'The scenario passed.\n';

beforeAll(() => {
  Object.assign(process.env, { NEXT_TELEMETRY_DISABLED: '1', DO_NOT_TRACK: '1' });
  // Vitest sets it, and each host chooses its own.
  delete process.env.NODE_ENV;
  cpSync('test/hosts/app', app, { recursive: true });
  run('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', pack(folder)], app);
}, 600_000);

test('Jest with jsdom', () => {
  const config = JSON.stringify({ testEnvironment: 'jsdom', testMatch: ['**/jest.spec.cjs'] });
  const { numPassedTests } = JSON.parse(run(bin('jest'), ['--json', '--config', config], app));
  expect(numPassedTests).toBe(5);
});

test('Bun', () => {
  expect(run(bin('bun'), ['--no-install', 'run-scenario.cjs'], app)).toBe(PASSED);
});

test.each(['default', 'hermes-stable'])(
  "React Native's Babel preset, with the %s profile",
  (profile) => {
    const require = createRequire(join(app, 'package.json'));
    const entryPoints = [join(app, 'run-scenario.cjs')];
    const [{ text }] = buildSync({
      entryPoints,
      bundle: true,
      platform: 'node',
      write: false,
    }).outputFiles;
    const options = { enableBabelRuntime: false, unstable_transformProfile: profile };
    const { code } = require('@babel/core').transformSync(text, {
      filename: 'bundle.js',
      cwd: app,
      presets: [['module:@react-native/babel-preset', options]],
    });
    expect(code.includes('this.#'), 'keeps private fields').toBe(profile !== 'default');
    writeFileSync(join(app, 'compiled.cjs'), code);
    expect(run(process.execPath, ['compiled.cjs'], app)).toBe(PASSED);
  },
);

test.each(['--turbopack', '--webpack'])(
  'Next.js %s renders a snapshot, hydrates, and loads what was saved',
  async (bundler) => {
    run(bin('next'), ['build', bundler], app);
    const server = spawn(bin('next'), ['start', '--hostname', '127.0.0.1', '--port', '0'], {
      cwd: app,
    });
    onTestFinished(() => void server.kill());
    let output = '';
    server.stdout.on('data', (text) => (output += text));
    await expect.poll(() => output, { timeout: 60_000 }).toContain('Ready');
    const [url] = /http:\/\/127\.0\.0\.1:\d+/.exec(output);
    const html = await (await fetch(url)).text();
    expect(html).toContain('Clicks: 1 since 2040, new');
    expect(html).toContain('<output>2</output>');

    const browser = await chromium.launch(await launchOptions());
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    const errors = [];
    page.on('pageerror', (error) => errors.push(error));
    await page.goto(url, { waitUntil: 'networkidle' });
    await page.getByRole('button').click();
    await expect
      .poll(() => page.getByRole('button').textContent())
      .toBe('Clicks: 2 since 2040, new');
    expect(await page.getByRole('status').first().textContent()).toBe('4');

    await page.goto(`${url}/cart`, { waitUntil: 'networkidle' });
    for (const name of ['Add', 'Add', 'Undo']) await page.getByRole('button', { name }).click();
    await page.reload({ waitUntil: 'networkidle' });
    await expect.poll(() => page.locator('output').textContent()).toBe('tea,milk');
    expect(errors).toEqual([]);
  },
);
