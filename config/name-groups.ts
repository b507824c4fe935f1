// Two properties can have the same short name if no object has both, and no object with one is
// asked for the other. Sharing lets most properties have a name of one letter.
import ts from 'typescript';

/**
 * Sorts `names` into groups that can each share a short name. A name goes into the first group that
 * can take it. `untyped` has the properties of bundled code that the types say nothing of.
 */
export function groupNames(
  program: ts.Program,
  names: readonly string[],
  untyped: ReadonlySet<string>,
): string[][] {
  const checker = program.getTypeChecker();
  const typeOf = (node: ts.Node) => checker.getTypeAtLocation(node);
  const types = new Set<ts.Type>();
  /** The names that may meet an object of which the types do not tell everything. */
  const loners = new Set<string>();

  function membersOf(type: ts.Type): ts.Symbol[] {
    const apparent = checker.getApparentType(type);
    return apparent.isUnionOrIntersection()
      ? apparent.types.flatMap(membersOf)
      : apparent.getProperties();
  }

  function keepApart(node: ts.Node, except: (name: string) => unknown = () => false) {
    for (const { name } of membersOf(typeOf(node))) if (!except(name)) loners.add(name);
  }

  function visit(node: ts.Node) {
    if (ts.isExpression(node) || ts.isClassLike(node) || ts.isObjectBindingPattern(node)) {
      types.add(typeOf(node));
    }
    if (ts.isAsExpression(node)) {
      // A cast may be a guess, as in `(node as ArrayNode).irregular` for a node of any class.
      const known = checker.getNonNullableType(typeOf(node.expression));
      keepApart(node, (name) => known.getProperty(name));
    } else if (ts.isSpreadAssignment(node)) {
      // What is spread, or assigned to, may have more members than its type shows.
      keepApart(node.parent);
    } else if (ts.isCallExpression(node) && node.expression.getText() === 'Object.assign') {
      for (const argument of node.arguments) keepApart(argument);
    }
    ts.forEachChild(node, visit);
  }

  for (const file of program.getSourceFiles()) if (!file.isDeclarationFile) visit(file);

  /** For each name, those that some type has beside it. */
  const neighbours = new Map(names.map((name) => [name, new Set<string>()]));
  for (const type of types) {
    const members = membersOf(type).filter(({ name }) => neighbours.has(name));
    for (const { name, flags } of members) {
      // Any object that lacks an optional member may be asked for it.
      if (flags & ts.SymbolFlags.Optional) loners.add(name);
      for (const other of members) neighbours.get(name)!.add(other.name);
    }
  }

  const canShare = (a: string, b: string) =>
    !loners.has(a) &&
    !loners.has(b) &&
    !neighbours.get(a)!.has(b) &&
    !(untyped.has(a) && untyped.has(b));
  const groups: string[][] = [];
  for (const name of names) {
    const group = groups.find((members) => members.every((other) => canShare(name, other)));
    if (group) group.push(name);
    else groups.push([name]);
  }
  return groups;
}
