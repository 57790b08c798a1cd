// Espruino searches two prototypes before it looks for a built-in method. One that is on the first, under a short name,
// is found in half the time.
import ts from "typescript";

/** `firmware/quick-methods.ts` gives these names to the methods. */
const QUICK_NAMES = new Map([
  ["slice", "quickSlice"],
  ["charCodeAt", "quickCharCodeAt"],
  ["includes", "quickIncludes"],
]);

/** Makes the firmware's calls of those methods on strings use their quick names. */
export function quickStringCalls(program: ts.Program): ts.TransformerFactory<ts.SourceFile> {
  const checker = program.getTypeChecker();
  const isString = (node: ts.Node): boolean =>
    checker.isTypeAssignableTo(checker.getTypeAtLocation(node), checker.getStringType());
  return (context) => {
    const visit = (node: ts.Node): ts.Node => {
      const visited = ts.visitEachChild(node, visit, context);
      if (!ts.isPropertyAccessExpression(node) || !ts.isCallExpression(node.parent)) return visited;
      const name = QUICK_NAMES.get(node.name.text);
      if (!name || !isString(node.expression)) return visited;
      const { expression } = visited as ts.PropertyAccessExpression;
      return ts.factory.updatePropertyAccessExpression(node, expression, ts.factory.createIdentifier(name));
    };
    return (file) => visit(file) as ts.SourceFile;
  };
}
