import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { formatWithOptions } from 'node:util';
import ts from 'typescript';
import { afterAll, afterEach, describe, expect, test, vi } from 'vitest';
import { blocks } from './pages.ts';
import { programOf } from './program.ts';

const RUN = ['js', 'ts'];
const NOT_CODE = ['sh', 'text', 'json', 'mermaid'];

// Inside the project, so that a block's imports resolve as a test's do.
mkdirSync('.cache', { recursive: true });
const folder = mkdtempSync(resolve('.cache/docs-'));
afterAll(() => rmSync(folder, { recursive: true }));
afterEach(() => vi.restoreAllMocks());

const runnable = blocks
  .filter(({ language, from }) => RUN.includes(language) && !from)
  .map((block, index) => ({ ...block, file: join(folder, `${index}.${block.language}`) }));
for (const { file, code } of runnable) writeFileSync(file, `${code}\nexport {};\n`);

const squeeze = (text) => text.replace(/\s+/g, ' ').trim();

describe('a block prints exactly what its `// =>` comments show', () => {
  test.for(runnable.map((block) => [block.title, block]))('%s', async ([, { file, code }]) => {
    const printed = [];
    vi.spyOn(console, 'log').mockImplementation((...values) => {
      printed.push(squeeze(formatWithOptions({ depth: null }, ...values)));
    });
    await import(file);
    const shown = [...code.matchAll(/\/\/ =>(.*)/g)].map(([, text]) => squeeze(text));
    expect(printed).toEqual(shown);
  });
});

test('TypeScript blocks compile in strict mode', () => {
  const typed = runnable.filter(({ language }) => language === 'ts');
  const program = programOf(
    typed.map(({ file }) => file),
    { noUnusedLocals: false, noUnusedParameters: false },
  );
  const errors = typed.flatMap(({ title, file }) =>
    ts
      .getPreEmitDiagnostics(program, program.getSourceFile(file))
      .map(({ messageText }) => `${title}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`),
  );
  expect(errors).toEqual([]);
}, 120_000);

test('code that is not run here is an excerpt of a test or an example', () => {
  for (const { title, language, from, code } of blocks) {
    if (from) {
      expect(from, title).toMatch(/^(test|examples)\//);
      expect(squeeze(readFileSync(from, 'utf8')), title).toContain(squeeze(code));
    } else {
      expect([...RUN, ...NOT_CODE], `${title} needs from=FILE`).toContain(language);
    }
  }
});
