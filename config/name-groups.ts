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
  /** Names that may be asked of, or put on, any object that fits the type. */
  const guesses: [type: ts.Type, names: string[]][] = [];

  function membersOf(type: ts.Type): ts.Symbol[] {
    const apparent = checker.getApparentType(type);
    return apparent.isUnionOrIntersection()
      ? apparent.types.flatMap(membersOf)
      : apparent.getProperties();
  }

  const namesIn = (type: ts.Type) => membersOf(type).map(({ name }) => name);

  function visit(node: ts.Node) {
    if (ts.isExpression(node) || ts.isClassLike(node) || ts.isObjectBindingPattern(node)) {
      types.add(typeOf(node));
    }
    if (ts.isAsExpression(node)) {
      // A cast may be a guess, as in `(node as ArrayNode).irregular` for a node of any class.
      const known = checker.getNonNullableType(typeOf(node.expression));
      guesses.push([known, namesIn(typeOf(node)).filter((name) => !known.getProperty(name))]);
    } else if (ts.isSpreadAssignment(node)) {
      // What is spread, or assigned to, may have more members than its type shows.
      guesses.push([typeOf(node.expression), namesIn(typeOf(node.parent))]);
    } else if (ts.isCallExpression(node) && node.expression.getText() === 'Object.assign') {
      const all = node.arguments.map(typeOf);
      for (const type of all) guesses.push([type, all.flatMap(namesIn)]);
    }
    ts.forEachChild(node, visit);
  }

  for (const file of program.getSourceFiles()) if (!file.isDeclarationFile) visit(file);

  /** For each name, those that some type has beside it. */
  const neighbours = new Map(names.map((name) => [name, new Set<string>()]));
  const ours = (list: string[]) => list.filter((name) => neighbours.has(name));
  const shapes = [...types]
    .map((type) => ({ type: checker.getWidenedType(type), members: ours(namesIn(type)) }))
    .filter(({ members }) => members.length > 0);
  function keepApart(some: string[], others: string[]) {
    for (const a of some) for (const b of others) neighbours.get(a)!.add(b);
  }
  for (const { type, members } of shapes) {
    keepApart(members, members);
    // Any object that lacks an optional member may be asked for it.
    const optional = membersOf(type).filter(({ flags }) => flags & ts.SymbolFlags.Optional);
    guesses.push([checker.getNonNullableType(type), optional.map(({ name }) => name)]);
  }
  for (const [known, guessed] of guesses) {
    const asked = ours(guessed);
    if (asked.length === 0) continue;
    // A generic type fits too few others for this test.
    const isVague =
      known.isTypeParameter() ||
      /</.test(checker.typeToString(known, undefined, ts.TypeFormatFlags.NoTruncation));
    for (const { type, members } of shapes)
      if (isVague || checker.isTypeAssignableTo(type, known)) keepApart(asked, members);
  }

  const canShare = (a: string, b: string) =>
    !neighbours.get(a)!.has(b) && !neighbours.get(b)!.has(a) && !(untyped.has(a) && untyped.has(b));
  const groups: string[][] = [];
  for (const name of names) {
    const group = groups.find((members) => members.every((other) => canShare(name, other)));
    if (group) group.push(name);
    else groups.push([name]);
  }
  return groups;
}
