// An entry as a user's bundler minifies it, in parts that can be put together in any order.
import { readFileSync } from 'node:fs';
import { parseSync, traverse, types } from '@babel/core';
import { build } from 'esbuild';
import { definitionsIn, describeMember, keepsFieldOrder, orderOf, stored } from './order.js';

const parse = (code) =>
  parseSync(code, { configFile: false, parserOpts: { allowUndeclaredExports: true } });

/** Puts a comment that survives minifying ahead of each statement of a chunk. */
function label({ path }) {
  const source = readFileSync(path, 'utf8');
  let contents = '';
  traverse(parse(source), {
    Program(program) {
      const definitions = definitionsIn(program);
      for (const { start, end, declarations } of program.node.body) {
        const name = declarations?.[0].id.name;
        const { needs } = definitions.get(name) ?? {};
        contents += `/*!${JSON.stringify({ name, needs, path })}*/${source.slice(start, end)}\n`;
      }
    },
  });
  return { contents };
}

/** A part that can be moved has `needs`, and a class among those has `members`. */
export async function bundleParts(entry) {
  const filter = entry === 'index' ? /dist.chunk-/ : new RegExp(`dist.${entry}`);
  const { outputFiles } = await build({
    entryPoints: [`dist/${entry}.js`],
    bundle: true,
    minify: true,
    write: false,
    format: 'esm',
    legalComments: 'inline',
    logLevel: 'error',
    plugins: [{ name: 'label', setup: (on) => on.onLoad({ filter }, label) }],
  });
  const parts = outputFiles[0].text.split('/*!').flatMap((text, at) => {
    const [about, code] = at > 0 ? text.split(/(?<=^[^*]*)\*\//) : ['{}', text];
    if (!code) return [];
    const { program } = parse(code);
    return {
      ...JSON.parse(about),
      code,
      program,
      short: program.body[0].declarations?.[0].id.name,
    };
  });
  const variables = parts.filter(({ needs, short }) => needs && short).map(({ short }) => short);
  const marked = parts.map((part) => withPlaceholders(part, variables));
  // The minifier ranks a variable by its uses in all, and then by the most in one statement.
  function usesOf(part) {
    const counts = marked.map((each) => each.text.split(part.placeholder).length - 1);
    const total = counts.reduce((a, b) => a + b);
    counts[marked.indexOf(part)]--;
    return total * 1000 + Math.max(1, ...counts);
  }
  return marked.map((part) => ({ ...part, uses: usesOf(part) }));
}

// Names that depend on the order are single characters in a part's text, from these codes on.
const PROPERTIES = 0xe000;
const VARIABLES = 0xe100;

function withPlaceholders({ code, program, ...about }, variables) {
  const characters = code.split('');
  const placeholderIn = (names, first, name) =>
    names.includes(name) ? String.fromCharCode(first + names.indexOf(name)) : name;
  types.traverse(program, (node, above) => {
    const { node: parent, key } = above.at(-1) ?? {};
    if (node.type !== 'Identifier' || parent.type === 'PrivateName' || key === 'exported') return;
    const isProperty = (key === 'property' || key === 'key') && !parent.computed;
    const name = isProperty
      ? placeholderIn([...stored.letters], PROPERTIES, node.name)
      : placeholderIn(variables, VARIABLES, node.name);
    if (parent.shorthand && key === 'value') characters[node.start] += `:${name}`;
    else characters.fill('', node.start, node.end)[node.start] = name;
  });
  about.placeholder = placeholderIn(variables, VARIABLES, about.short);
  const textOf = (start, end) => characters.slice(start, end).join('');
  // The bundler joins declarations with commas.
  const text = textOf().replace(/^var (.*);$/s, '$1,');
  const { type, body } = program.body[0].declarations?.[0].init ?? {};
  if (!about.needs || type !== 'ClassExpression' || body.body.length < 2) return { ...about, text };
  const known = orderOf(about.path).members[about.name];
  const described = body.body.map((node, at) => ({ ...describeMember(node), at: known?.[at] }));
  const isReordered = known?.length === body.body.length && keepsFieldOrder(described);
  const members = body.body.map((node, at) => ({
    text: textOf(node.start, node.end).replace(/(?<!;)$/, /Method$/.test(node.type) ? '' : ';'),
    privateName: node.key.id?.name,
    ...described[at],
    at: isReordered ? known[at] : at,
  }));
  const privateNames = members.flatMap(({ privateName }) => privateName ?? []);
  return { ...about, text, head: textOf('var '.length, body.start + 1), members, privateNames };
}

/** The class with its members in another order. Private names are given out as they are declared. */
export function withMembers(part, members) {
  const declared = members.flatMap(({ privateName }) => privateName ?? []);
  const body = members
    .map(({ text }) => text)
    .join('')
    .replace(/;$/, '');
  const renamed = body.replace(
    /#([\w$]+)/g,
    (_, name) => `#${part.privateNames[declared.indexOf(name)]}`,
  );
  return { ...part, members, text: `${part.head}${renamed}},` };
}

/**
 * The text of the bundle. The minifier names variables that are used equally often in their order,
 * so `first` has the parts as they were when it named them.
 */
export function join(parts, letters, first) {
  const names = [...letters];
  const byUses = (list) =>
    list.filter(({ needs, short }) => needs && short).sort((a, b) => a.uses - b.uses);
  const shorts = byUses(first);
  byUses(parts).forEach(
    ({ placeholder }, at) => (names[placeholder.charCodeAt(0) - PROPERTIES] = shorts[at].short),
  );
  const bytes = Buffer.allocUnsafe(200_000);
  let length = 0;
  for (const { text } of parts) {
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      const name = code >= PROPERTIES && names[code - PROPERTIES];
      bytes[length++] = name ? name.charCodeAt(0) : code;
      if (!name) continue;
      if (name.length > 1) bytes[length++] = name.charCodeAt(1);
      // `{ a: a }` is written `{ a }`.
      else if (text[at + 1] === ':' && text[at + 2] === name && ',}'.includes(text[at + 3]))
        at += 2;
    }
  }
  return bytes.subarray(0, length);
}
