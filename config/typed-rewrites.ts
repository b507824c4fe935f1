// Rewrites that are safe only given the types. Each keeps the length of the text, and so the maps.
import ts from 'typescript';

/** The text of a source file, with `==` wherever it means the same as `===`. */
export function withLooseEquality(program: ts.Program, path: string): string | undefined {
  const file = program.getSourceFile(path);
  if (!file) return;
  const checker = program.getTypeChecker();
  const characters = file.text.split('');
  const { StringLiteral, NumberLike, BooleanLike, Undefined } = ts.TypeFlags;

  const partsOf = (node: ts.Node) => {
    const type =
      checker.getBaseConstraintOfType(checker.getTypeAtLocation(node)) ??
      checker.getTypeAtLocation(node);
    return type.isUnion() ? type.types : [type];
  };

  function visit(node: ts.Node) {
    if (ts.isBinaryExpression(node) && /^[=!]==$/.test(node.operatorToken.getText())) {
      const parts = [node.left, node.right].flatMap(partsOf);
      // Objects and free strings are left out: a cast may hide a value that `==` would convert.
      const areAlike = [StringLiteral, NumberLike, BooleanLike].some((kind) =>
        parts.every(({ flags }) => flags & (kind | Undefined)),
      );
      const hasUndefined = /^undefined$/.test(node.right.getText());
      if (areAlike && !hasUndefined) characters[node.operatorToken.end - 1] = ' ';
    }
    ts.forEachChild(node, visit);
  }
  visit(file);
  return characters.join('');
}
