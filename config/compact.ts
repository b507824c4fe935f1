// Two rewrites that users' minifiers do not make, and that change no behaviour.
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

function usesThis(fn: NodePath): boolean {
  let found = false;
  fn.traverse({ ThisExpression: () => void (found = true) });
  return found;
}

/** Puts numeric constants where they are used, and turns top-level functions into arrows. */
export function compact(source: string, { path }: { path: string }) {
  const plugins = [{ visitor: { Program: compactProgram } }];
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
