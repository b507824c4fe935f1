import { readdirSync, readFileSync } from 'node:fs';
import Slugger from 'github-slugger';
import { marked } from 'marked';

function readPage(path) {
  const tokens = [];
  marked.walkTokens(marked.lexer(readFileSync(path, 'utf8')), (token) => void tokens.push(token));
  const ofType = (...types) => tokens.filter((token) => types.includes(token.type));
  const slugger = new Slugger();
  const blocks = [];
  let heading = '';
  for (const token of ofType('heading', 'code')) {
    if (token.type === 'heading') {
      heading = token.text;
      continue;
    }
    const [, language, from] = /^(\S*)(?:.*\bfrom=(\S+))?/.exec(token.lang ?? '');
    const title = `${path}, block ${blocks.length + 1} (${heading})`;
    blocks.push({ title, language, from, code: token.text });
  }
  return {
    path,
    blocks,
    anchors: ofType('heading').map(({ text }) => slugger.slug(text)),
    links: ofType('link', 'image').map(({ href }) => href),
    inlineCode: ofType('codespan').map(({ text }) => text),
  };
}

const docs = readdirSync('docs', { recursive: true }).filter((file) => file.endsWith('.md'));

export const pages = [
  'README.md',
  'CONTRIBUTING.md',
  'bench/README.md',
  ...docs.map((file) => `docs/${file}`),
].map(readPage);

export const blocks = pages.flatMap((page) => page.blocks);
