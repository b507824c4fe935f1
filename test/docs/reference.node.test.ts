import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { entries } from '../../entries.config.ts';
import { blocks, pages } from './pages.ts';
import { programOf } from './program.ts';

const wordsIn = (texts) => new Set(texts.join(' ').match(/[\w$]+/g));
const inExamples = wordsIn(blocks.filter((b) => b.language !== 'text').map(({ code }) => code));
const program = programOf(entries.map(({ source }) => source));

test.each(entries)('every value that $specifier exports is in an example', async ({ source }) => {
  const values = Object.keys(await import(source));
  expect(values.filter((name) => !inExamples.has(name))).toEqual([]);
});

test.each(entries)('the API page lists just what $specifier exports', ({ specifier, source }) => {
  const checker = program.getTypeChecker();
  const module = checker.getSymbolAtLocation(program.getSourceFile(source));
  const names = checker.getExportsOfModule(module).map(({ name }) => name);
  const rows = readFileSync('docs/api.md', 'utf8')
    .split('\n')
    .filter((line) => line.startsWith(`| \`${specifier}\` `));
  const listed = rows.flatMap((row) =>
    Array.from(row.matchAll(/`([^`]+)`/g), ([, name]) => name).slice(1),
  );
  expect(listed.sort()).toEqual(names.sort());
});

test.each(pages)('relative links in $path lead to a file and a heading', ({ path, links }) => {
  const isBroken = (link) => {
    const [file, anchor] = decodeURI(link).split('#');
    const target = file ? join(dirname(path), file) : path;
    const page = pages.find((candidate) => candidate.path === target);
    return page && anchor ? !page.anchors.includes(anchor) : !existsSync(target);
  };
  expect(links.filter((link) => !/^[a-z]+:/.test(link)).filter(isBroken)).toEqual([]);
});

test('the README links to every page of the docs', () => {
  const [readme, ...others] = pages;
  expect(others.map(({ path }) => path).filter((path) => !readme.links.includes(path))).toEqual([]);
});
