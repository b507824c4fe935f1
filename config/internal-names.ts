// A minifier shortens variables, but cannot know which property names are the library's own affair.
// The type checker can, so the build shortens those. The tests run on the build as well.
import { readFileSync } from 'node:fs';
import { defaultParseOperations, defaultStringifyOperations } from 'devalue';
import { transformSync } from 'esbuild';
import ts from 'typescript';
import { entries } from '../entries.config.ts';
import { groupNames } from './name-groups.ts';
import { stored } from './order.js';

/**
 * A short name for each property name that only `src/` declares, and that no user, library or
 * string refers to.
 */
export function internalNames(program: ts.Program): Record<string, string> {
  const checker = program.getTypeChecker();
  const isOurs = (node: ts.Node) => !node.getSourceFile().isDeclarationFile;
  const [uses, kept] = [new Map<string, number>(), new Set<string>()];

  const partsOf = (type: ts.Type) => (type.isUnionOrIntersection() ? type.types : [type]);
  const declarationsIn = (type: ts.Type, name: string) =>
    partsOf(checker.getApparentType(checker.getNonNullableType(type))).flatMap(
      (part) => part.getProperty(name)?.declarations ?? [],
    );

  // The main entry has first pick, so that an edit to another entry leaves its size alone.
  const weightOf = (use: ts.Node) =>
    /src.(signals|model|ui|storage|devtools)\b/.test(use.getSourceFile().fileName) ? 2 ** -10 : 1;

  /** Only reading a name makes it internal: one that is just written is for others to read. */
  function noteUse(name: ts.Node, holder: ts.Type, isRead = true) {
    if (!ts.isIdentifier(name)) return;
    const declarations = declarationsIn(holder, name.text);
    // A cast may describe anyone's object.
    const isOwn = (each: ts.Node) => isOurs(each) && !ts.findAncestor(each, ts.isAsExpression);
    if (declarations.length === 0 || !declarations.every(isOwn)) kept.add(name.text);
    else if (isRead) uses.set(name.text, (uses.get(name.text) ?? 0) + weightOf(name));
  }

  function keepStrings(key: ts.Node) {
    for (const part of partsOf(checker.getTypeAtLocation(key))) {
      if (part.isStringLiteral()) kept.add(part.value);
    }
  }

  function visit(node: ts.Node) {
    const typeOf = (at: ts.Node) => checker.getTypeAtLocation(at);
    if (ts.isPropertyAccessExpression(node)) noteUse(node.name, typeOf(node.expression));
    else if (ts.isObjectBindingPattern(node)) {
      for (const { name, propertyName = name } of node.elements)
        noteUse(propertyName, typeOf(node));
    } else if (ts.isObjectLiteralExpression(node)) {
      const expected = checker.getContextualType(node) ?? typeOf(node);
      for (const { name } of node.properties) if (name) noteUse(name, expected, false);
    } else if (ts.isExpressionWithTypeArguments(node)) {
      // What a class takes over from another library's type, that library may call.
      for (const { name, declarations } of typeOf(node).getProperties()) {
        if (!declarations?.every(isOurs)) kept.add(name);
      }
    } else if (ts.isElementAccessExpression(node)) keepStrings(node.argumentExpression);
    else if (ts.isComputedPropertyName(node)) keepStrings(node.expression);
    else if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.InKeyword) {
      keepStrings(node.left);
    } else if (ts.isCallExpression(node) && /^(Object|Reflect)\./.test(node.expression.getText())) {
      node.arguments.forEach(keepStrings);
    }
    ts.forEachChild(node, visit);
  }

  const seen = new Set<ts.Node>();
  /** Keeps the members of every type that an exported declaration mentions. */
  function keepPublic(node: ts.Node) {
    if (ts.isBlock(node) || !isOurs(node) || seen.size === seen.add(node).size) return;
    if (ts.isTypeElement(node) && node.name) kept.add(node.name.getText());
    if (ts.isTypeReferenceNode(node)) keepSymbol(checker.getSymbolAtLocation(node.typeName)!);
    if (ts.isExpressionWithTypeArguments(node))
      keepSymbol(checker.getSymbolAtLocation(node.expression)!);
    ts.forEachChild(node, keepPublic);
  }

  function keepSymbol(symbol: ts.Symbol) {
    const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    target.declarations?.forEach(keepPublic);
  }

  program.getSourceFiles().filter(isOurs).forEach(visit);
  for (const { source } of entries) {
    const module = checker.getSymbolAtLocation(program.getSourceFile(source)!)!;
    checker.getExportsOfModule(module).forEach(keepSymbol);
  }
  // devalue is bundled, so what it reads of built-ins, such as a RegExp's `source`, would be
  // renamed.
  const language = program.getSourceFiles().filter(({ fileName }) => /\/lib\.es/.test(fileName));
  const builtIn = new Set(
    language.flatMap(({ text }) => text.match(/(?<=^\s+(readonly )?)\w+(?=\??[:(<])/gm)),
  );
  const inDevalue = new Set<string>();
  for (const file of ['base64', 'operations', 'parse', 'stringify', 'utils']) {
    const code = readFileSync(`node_modules/devalue/src/${file}.js`, 'utf8');
    for (const [, name] of code.matchAll(/\.(\w+)/g)) if (builtIn.has(name)) kept.add(name);
    const { mangleCache } = transformSync(code, { mangleProps: /./, mangleCache: {} });
    for (const name of Object.keys(mangleCache)) inDevalue.add(name);
  }
  // Nobody else sees the names of devalue's operations. Those that `src/` overrides are kept.
  for (const name of Object.keys({ ...defaultParseOperations, ...defaultStringifyOperations })) {
    if (!uses.has(name)) uses.set(name, 1);
  }
  const names = [...uses.keys()].filter((name) => !kept.has(name));
  const free = shortNames().filter((name) => !kept.has(name) && !uses.has(name));
  names.sort((a, b) => uses.get(b)! - uses.get(a)!);
  const usesOf = (group: string[]) => group.reduce((sum, name) => sum + uses.get(name)!, 0);
  const groups = groupNames(program, names, inDevalue).sort((a, b) => usesOf(b) - usesOf(a));
  return Object.fromEntries(groups.flatMap((group, at) => group.map((name) => [name, free[at]])));
}

/** Names of one and two letters, in order of what they cost under gzip. */
function shortNames(): string[] {
  // The letters of minified code, commonest first.
  const letters = [...'tensroicahlfupdgymwbvSMOPEkjAxTCRIDNLFBKHUWVqzGJYXQZ_$'];
  const cost = ([a, b]: string) => (letters.indexOf(a) + 3) * (letters.indexOf(b) + 3);
  const pairs = letters.flatMap((first) => letters.map((second) => first + second));
  return [...stored.letters].concat(pairs.sort((a, b) => cost(a) - cost(b)));
}
