// A function that is called in one place costs a name, twice, and its parameters. Users' minifiers
// leave it at that, and Terser's own inlining gzips worse.
import { types, type NodePath } from '@babel/core';

type Call = NodePath<types.CallExpression>;

/**
 * Puts the body of each such top-level arrow function in place of its call, where that is simple.
 */
export function inlineCalls(program: NodePath<types.Program>) {
  for (const name of Object.keys(program.scope.bindings)) {
    const { path, constant, referencePaths } = program.scope.bindings[name];
    const fn = path.isVariableDeclarator() && path.get('init');
    const [use, ...others] = referencePaths;
    if (!constant || !fn || !fn.isArrowFunctionExpression() || others.length > 0) continue;
    if (use?.key !== 'callee' || !use.parentPath!.isCallExpression() || fn.isAncestor(use))
      continue;
    if (!inline(fn, use.parentPath as Call)) continue;
    path.remove();
    program.scope.crawl();
  }
}

function inline(fn: NodePath<types.ArrowFunctionExpression>, call: Call): boolean {
  const { params, body, async } = fn.node;
  const args = call.node.arguments as types.Expression[];
  const statements = types.isBlockStatement(body) ? body.body : [types.returnStatement(body)];
  let [hasClosure, returns] = [false, 0];
  types.traverseFast(types.blockStatement(statements), (node) => {
    hasClosure ||= types.isFunction(node);
    if (types.isReturnStatement(node)) returns++;
  });
  // The caller would pay for a closure even when it does not make the call.
  if (hasClosure || async || args.length !== params.length) return false;
  if (
    args.some((arg) => types.isSpreadElement(arg)) ||
    !params.every((each) => /^(Identifier|ObjectPattern|ArrayPattern)$/.test(each.type))
  )
    return false;

  const bindingAt = (at: number) => fn.scope.getOwnBinding((params[at] as types.Identifier).name);
  const canSubstitute = args.map((arg, at) => {
    const isFixed = types.isIdentifier(arg)
      ? call.scope.getBinding(arg.name)?.constant
      : /^(This|Numeric|String|Boolean)/.test(arg.type);
    return isFixed && bindingAt(at)?.constant;
  });
  const last = statements.at(-1);
  const isExpression =
    statements.length === 1 && types.isReturnStatement(last) && canSubstitute.every(Boolean);
  const isTail = call.parentPath.isReturnStatement();
  const isStatement = call.parentPath.isExpressionStatement() && returns === 0;
  if (!isExpression && !isTail && !isStatement) return false;

  const giveNewNames = ({ scope }: NodePath) =>
    Object.keys(scope.bindings).forEach((name) => scope.rename(name));
  giveNewNames(fn);
  fn.traverse({ Scopable: (path) => void (path.scope !== fn.scope && giveNewNames(path)) });
  const declarations = args.flatMap((arg, at) => {
    if (!canSubstitute[at])
      return types.variableDeclaration('let', [types.variableDeclarator(params[at] as never, arg)]);
    for (const use of bindingAt(at)!.referencePaths) use.replaceWith(types.cloneNode(arg));
    return [];
  });
  const inlined = fn.node.body;
  const block = types.isBlockStatement(inlined) ? inlined.body : [types.returnStatement(inlined)];
  if (isExpression) call.replaceWith((block[0] as types.ReturnStatement).argument!);
  else
    call.parentPath.replaceWith(
      types.blockStatement([
        ...declarations,
        ...block,
        ...(isTail ? [types.returnStatement()] : []),
      ]),
    );
  return true;
}
