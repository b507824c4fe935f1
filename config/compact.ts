// Rewrites that users' minifiers do not make, and that change no behaviour.
import { transformSync, types, type NodePath } from '@babel/core';

function compactProgram(program: NodePath<types.Program>) {
  const arrows: types.Statement[] = [];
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
  for (const statement of program.get('body')) {
    if (!statement.isFunctionDeclaration() || statement.node.generator || usesThis(statement))
      continue;
    const { id, params, body, async } = statement.node;
    const arrow = types.arrowFunctionExpression(params as never, body, async);
    arrows.push(types.variableDeclaration('const', [types.variableDeclarator(id!, arrow)]));
    statement.remove();
  }
  // They go first, as declarations would be hoisted.
  program.node.body.unshift(...arrows);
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

function usesThis(fn: NodePath): boolean {
  let found = false;
  fn.traverse({ ThisExpression: () => void (found = true) });
  return found;
}

/**
 * Inlines numeric constants, turns top-level functions into arrows, and declares no field twice.
 */
export function compact(source: string, { path }: { path: string }) {
  const plugins = [{ visitor: { Program: compactProgram, ClassProperty: dropAssignedField } }];
  const { code, map } = transformSync(source, {
    plugins,
    sourceMaps: true,
    sourceFileName: path,
    configFile: false,
    babelrc: false,
    compact: false,
  })!;
  return { code: code!, map };
}
