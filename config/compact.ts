// Rewrites that users' minifiers do not make, and that change no behaviour.
import { transformSync, types, type NodePath } from '@babel/core';
import { inlineCalls } from './inline.ts';
import { putInOrder } from './order.js';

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
  program.scope.crawl();
  inlineCalls(program);
}

/** Importing has no side effects, so a bundler may drop any value that is not used. */
function markPure(call: NodePath<types.CallExpression>) {
  const isInValue = call.findParent((above) => above.isVariableDeclarator());
  const isDeferred = call.findParent((above) => above.isFunction() || above.isClassBody());
  if (isInValue && !isDeferred && !call.node.leadingComments)
    call.addComment('leading', ' @__PURE__ ');
}

/** An array or a built-in error is the same with and without `new`. */
function dropNew(call: NodePath<types.NewExpression>) {
  const { callee, arguments: args } = call.node;
  if (types.isIdentifier(callee) && /^((Type|Range|Aggregate)?Error|Array)$/.test(callee.name)) {
    call.replaceWith(types.callExpression(callee, args));
  }
}

/** `const { a } = b` gzips worse than `const a = b.a`, and `[a, b] = [c, d]` makes an array. */
function unpack({ node }: NodePath<types.VariableDeclaration>) {
  node.declarations = node.declarations.flatMap((declarator) => {
    const { id, init } = declarator;
    if (types.isArrayPattern(id) && types.isArrayExpression(init)) {
      const isPlain =
        id.elements.length === init.elements.length &&
        id.elements.every(
          (name, at) => types.isIdentifier(name) && types.isExpression(init.elements[at]),
        );
      if (isPlain)
        return id.elements.map((name, at) =>
          types.variableDeclarator(name as never, init.elements[at] as never),
        );
    } else if (types.isObjectPattern(id) && init) {
      const parts = id.properties as types.ObjectProperty[];
      const canRepeat =
        parts.length === 1 || types.isIdentifier(init) || types.isThisExpression(init);
      if (
        canRepeat &&
        parts.every(
          ({ key, value, computed }) =>
            !computed && types.isIdentifier(key) && types.isIdentifier(value),
        )
      )
        return parts.map(({ key, value }) =>
          types.variableDeclarator(
            value as never,
            types.memberExpression(types.cloneNode(init), key),
          ),
        );
    }
    return declarator;
  });
}

/** A parameter that is unpacked for one use is shorter as `a.b`, which Terser then makes of it. */
function unpackParameters(fn: NodePath<types.Function>) {
  const { params } = fn.node;
  if (params.some((each) => types.isAssignmentPattern(each))) return;
  params.forEach((pattern, at) => {
    if (!types.isObjectPattern(pattern)) return;
    const uses = Object.keys(types.getBindingIdentifiers(pattern)).reduce(
      (a, n) => a + fn.scope.getBinding(n)!.references,
      0,
    );
    if (uses > 1) return;
    const id = (params[at] = fn.scope.generateUidIdentifier());
    fn.ensureBlock();
    (fn.node.body as types.BlockStatement).body.unshift(
      types.variableDeclaration('const', [types.variableDeclarator(pattern, types.cloneNode(id))]),
    );
  });
}

/**
 * `+` gzips better than a template. It is the same for strings and numbers, once text has begun.
 */
function concatenate(template: NodePath<types.TemplateLiteral>) {
  const { quasis, expressions } = template.node;
  if (!(quasis[0].value.cooked || quasis[1]?.value.cooked)) return;
  const parts = quasis.flatMap(({ value }, at) => [
    ...(value.cooked ? [types.stringLiteral(value.cooked)] : []),
    ...(expressions[at] ? [expressions[at] as types.Expression] : []),
  ]);
  template.replaceWith(parts.reduce((a, b) => types.binaryExpression('+', a, b)));
}

/** Where only truth counts, `list.length > 0` is `list.length`. */
function dropZero(test: NodePath<types.BinaryExpression>) {
  const { left, operator, right } = test.node;
  const isSize =
    types.isMemberExpression(left) &&
    /^(length|size)$/.test((left.property as types.Identifier).name);
  if (!isSize || !types.isNumericLiteral(right, { value: 0 })) return;
  let whole: NodePath = test;
  while (whole.parentPath!.isLogicalExpression() && whole.parentPath.node.operator !== '??')
    whole = whole.parentPath;
  if (/^===?$/.test(operator)) test.replaceWith(types.unaryExpression('!', left));
  else if (operator === '>' && whole.key === 'test') test.replaceWith(left);
}

/** Terser would move the comment before `return`, where Rollup warns of it in users' builds. */
function unmarkResult({ node }: NodePath<types.ReturnStatement>) {
  if (node.argument) types.removeComments(node.argument);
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

/** Makes all these rewrites to one chunk. */
export function compact(source: string, { path }: { path: string }) {
  const visitor = {
    Program: {
      enter: compactProgram,
      exit: (program: NodePath<types.Program>) => putInOrder(program, path),
    },
    BlockStatement: compactBlock,
    BinaryExpression: dropZero,
    Function: unpackParameters,
    TemplateLiteral: concatenate,
    VariableDeclaration: unpack,
    CallExpression: markPure,
    NewExpression: dropNew,
    ReturnStatement: unmarkResult,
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
