// Rewrites that users' minifiers do not make, and that change no behaviour.
import { transformSync, types, type NodePath } from '@babel/core';

function compactProgram(program: NodePath<types.Program>) {
  for (const { path, constant, referencePaths } of Object.values(program.scope.bindings)) {
    const isExported = referencePaths.some((use) => use.parentPath!.isExportSpecifier());
    if (
      constant &&
      !isExported &&
      path.isVariableDeclarator() &&
      types.isNumericLiteral(path.node.init)
    ) {
      for (const use of referencePaths) use.replaceWith(types.cloneNode(path.node.init));
      path.remove();
    } else if (constant && path.isVariableDeclarator() && path.node.init) {
      // esbuild has made each top-level `const` a `var`, which an engine cannot treat as constant.
      const declaration = path.parent as types.VariableDeclaration;
      if (declaration.declarations.length === 1) declaration.kind = 'const';
    }
  }
  declareAsArrows(program);
}

/** A built-in error is the same with and without `new`. */
function dropNewOfError(call: NodePath<types.NewExpression>) {
  const { callee, arguments: args } = call.node;
  if (types.isIdentifier(callee) && /^(Type|Range|Aggregate)?Error$/.test(callee.name)) {
    call.replaceWith(types.callExpression(callee, args));
  }
}

function compactBlock(block: NodePath<types.BlockStatement>) {
  if (block.parentPath.isFunction()) declareAsArrows(block);
}

/** Turns the function declarations in a program or a function's body into arrows. */
function declareAsArrows(block: NodePath<types.Program | types.BlockStatement>) {
  const arrows: types.Statement[] = [];
  for (const statement of block.get('body')) {
    if (!statement.isFunctionDeclaration() || !canBeArrow(statement)) continue;
    const { id, params, body, async } = statement.node;
    const arrow = types.arrowFunctionExpression(params as never, body, async);
    arrows.push(types.variableDeclaration('const', [types.variableDeclarator(id!, arrow)]));
    statement.remove();
  }
  // They go first, as declarations would be hoisted.
  block.node.body.unshift(...arrows);
}

function canBeArrow(fn: NodePath<types.FunctionDeclaration>): boolean {
  // A capital marks a constructor.
  let can = !fn.node.generator && !/^[A-Z]/.test(fn.node.id!.name);
  const bindsThis = (at: NodePath) => at.isFunction() && !at.isArrowFunctionExpression();
  fn.traverse({ ThisExpression: (use) => void (can &&= use.findParent(bindsThis) !== fn) });
  return can;
}

/**
 * TypeScript declares a field for each parameter property, which the constructor then assigns.
 * esbuild shortens the name in that assignment alone, so the declaration is known by the parameter.
 */
function dropAssignedField(field: NodePath<types.ClassProperty>) {
  const { key, value } = field.node;
  const members = (field.parent as types.ClassBody).body;
  const constructor = members.find((member) =>
    types.isClassMethod(member, { kind: 'constructor' }),
  ) as types.ClassMethod | undefined;
  const { name } = key as types.Identifier;
  const assigns = (statement: types.Statement) =>
    types.isExpressionStatement(statement) &&
    types.isAssignmentExpression(statement.expression) &&
    types.isMemberExpression(statement.expression.left) &&
    types.isThisExpression(statement.expression.left.object) &&
    types.isIdentifier(statement.expression.right) &&
    statement.expression.right.name.replace(/\d+$/, '') === name;
  if (!value && constructor?.body.body.some(assigns)) field.remove();
}

/**
 * Inlines numeric constants, turns declared functions into arrows, and declares no field twice.
 */
export function compact(source: string, { path }: { path: string }) {
  const visitor = {
    Program: compactProgram,
    BlockStatement: compactBlock,
    NewExpression: dropNewOfError,
    ClassProperty: dropAssignedField,
  };
  const { code, map } = transformSync(source, {
    plugins: [{ visitor }],
    sourceMaps: true,
    sourceFileName: path,
    configFile: false,
    babelrc: false,
    compact: false,
  })!;
  return { code: code!, map };
}
