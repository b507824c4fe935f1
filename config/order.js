// gzip pays less for a repeat the nearer it lies, so the build puts alike code side by side.
// `npm run order` searches for a good order, and stores it in order.json.
import { readFileSync } from 'node:fs';
import { types } from '@babel/core';

/**
 * `names` lists top-level definitions. `members` has, for a class, the positions in the source of
 * its members. `letters` are given to the most used properties in turn. Any of them may be out of
 * date, which only costs bytes.
 */
export const stored = JSON.parse(readFileSync('config/order.json', 'utf8'));

/** The file with the order of a built file. The code of the Yjs entry has an order of its own. */
export const orderFileOf = (path) =>
  /\byjs\.c?js$/.test(path) ? 'config/order-yjs.json' : 'config/order.json';

export const orderOf = (path) => JSON.parse(readFileSync(orderFileOf(path), 'utf8'));

/**
 * The top-level definitions that can be moved, as they run none of the chunk's code. Each `needs`
 * the definitions that it reads at once, such as a base class.
 */
export function definitionsIn(program) {
  const definitions = new Map();
  program.scope.crawl();
  for (const statement of program.get('body')) {
    if (statement.node.declarations?.length !== 1) continue;
    const needs = [];
    let runsCode = !statement.node.declarations[0].id.name;
    statement.traverse({
      'Function|ClassProperty|ClassPrivateProperty'(path) {
        runsCode ||= path.node.computed && !path.get('key').isMemberExpression();
        if (!path.node.static || path.isFunction()) path.skip();
      },
      ReferencedIdentifier(path) {
        const { name } = path.node;
        if (!program.scope.getBinding(name)) return;
        const isInCall = path.findParent((at) => at.isCallExpression() || at.isNewExpression());
        runsCode ||= !!isInCall || !definitions.has(name) || path.parentPath.isMemberExpression();
        needs.push(name);
      },
    });
    if (!runsCode) definitions.set(statement.node.declarations[0].id.name, { statement, needs });
  }
  return definitions;
}

/** Whether the code uses `this` as soon as it runs, and not only in a function that it makes. */
function usesThis(node) {
  if (!node || types.isFunction(node)) return false;
  const children = types.VISITOR_KEYS[node.type].flatMap((key) => node[key]);
  return types.isThisExpression(node) || children.some(usesThis);
}

export function describeMember(node) {
  const isField = !types.isMethod(node);
  return { isField, readsFields: isField && usesThis(node.value) };
}

/**
 * Fields are set in order, so none may pass one that reads others. Each of the `members` is as
 * `describeMember` gives it, with its position in the source as `at`.
 */
export function keepsFieldOrder(members) {
  const fields = members.filter(({ isField }) => isField);
  return fields.every(
    (field, index) =>
      !field.readsFields || fields.every(({ at }, other) => at < field.at === other < index),
  );
}

/** Puts the movable definitions first. One that is not listed stays behind the one before it. */
export function putInOrder(program, path) {
  const stored = orderOf(path);
  const definitions = definitionsIn(program);
  const ranks = new Map();
  let rank = -1;
  for (const name of definitions.keys()) {
    if (stored.names.includes(name)) rank = stored.names.indexOf(name);
    ranks.set(name, rank);
  }
  const ordered = new Set();
  function add(name) {
    const { statement, needs } = definitions.get(name);
    needs.forEach(add);
    ordered.add(statement.node);
  }
  [...ranks.keys()].sort((a, b) => ranks.get(a) - ranks.get(b)).forEach(add);
  program.node.body = [...new Set([...ordered, ...program.node.body])];

  for (const [name, positions] of Object.entries(stored.members)) {
    const block = definitions.get(name)?.statement.node.declarations[0].init.body;
    const members = block?.body;
    if (members?.length !== positions.length) continue;
    if (keepsFieldOrder(positions.map((at) => ({ ...describeMember(members[at]), at }))))
      block.body = positions.map((at) => members[at]);
  }
}
