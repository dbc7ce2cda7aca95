/**
 * Specialises AssemblyScript source for compile-time constants, which neither asc nor binaryen does:
 *
 * - a constant's name becomes its value;
 * - `for (let m = A; m < B; m += C)` with constant A, B and C is unrolled;
 * - `const a = new Registers(N)` becomes N locals, and `a[m]` one of them;
 * - a function whose doc comment says `@inline` gets the decorator, which linters cannot parse.
 */
import ts from "typescript";

export type Constants = Readonly<Record<string, number>>;

const { factory, SyntaxKind } = ts;

const arithmetic: Partial<Record<ts.SyntaxKind, (a: number, b: number) => number>> = {
  [SyntaxKind.PlusToken]: (a, b) => a + b,
  [SyntaxKind.MinusToken]: (a, b) => a - b,
  [SyntaxKind.AsteriskToken]: (a, b) => a * b,
  [SyntaxKind.PercentToken]: (a, b) => a % b,
  [SyntaxKind.GreaterThanGreaterThanToken]: (a, b) => a >> b,
};

/** The value of an integer expression, or NaN where it is known only at run time. */
function constantValue(node: ts.Node | undefined, constants: Constants): number {
  if (!node) return NaN;
  if (ts.isNumericLiteral(node)) return Number(node.text);
  if (ts.isIdentifier(node)) return constants[node.text] ?? NaN;
  if (ts.isParenthesizedExpression(node)) return constantValue(node.expression, constants);
  if (!ts.isBinaryExpression(node)) return NaN;
  const left = constantValue(node.left, constants);
  const right = constantValue(node.right, constants);
  return Number.isNaN(left + right) ? NaN : (arithmetic[node.operatorToken.kind]?.(left, right) ?? NaN);
}

function constantLoop(loop: ts.ForStatement, constants: Constants): { name: string; values: number[] } | null {
  const { initializer, condition, incrementor } = loop;
  if (!initializer || !ts.isVariableDeclarationList(initializer) || !incrementor) return null;
  if (!condition || !ts.isBinaryExpression(condition) || condition.operatorToken.kind !== SyntaxKind.LessThanToken) {
    return null;
  }
  const [counter] = initializer.declarations;
  const first = constantValue(counter.initializer, constants);
  const end = constantValue(condition.right, constants);
  const stride = ts.isBinaryExpression(incrementor) ? constantValue(incrementor.right, constants) : 1;
  if (Number.isNaN(first + end + stride)) return null;
  const length = Math.max(0, Math.ceil((end - first) / stride));
  return { name: counter.name.getText(), values: Array.from({ length }, (_, i) => first + i * stride) };
}

function registerLocals(statement: ts.VariableStatement, constants: Constants): ts.Statement[] | null {
  const [{ name, initializer }] = statement.declarationList.declarations;
  if (!initializer || !ts.isNewExpression(initializer) || initializer.expression.getText() !== "Registers") return null;
  const length = constantValue(initializer.arguments?.[0], constants);
  const zero = factory.createIdentifier("f64x2.splat(0)");
  return Array.from({ length }, (_, i) => {
    const local = factory.createVariableDeclaration(`${name.getText()}_${i}`, undefined, undefined, zero);
    return factory.createVariableStatement(undefined, factory.createVariableDeclarationList([local], ts.NodeFlags.Let));
  });
}

function specialiser(context: ts.TransformationContext, constants: Constants): ts.Visitor {
  const visit: ts.Visitor = (node) => {
    if (ts.isIdentifier(node) && Object.hasOwn(constants, node.text)) {
      return factory.createNumericLiteral(constants[node.text]);
    }
    if (ts.isElementAccessExpression(node)) {
      const index = constantValue(node.argumentExpression, constants);
      if (Number.isNaN(index)) throw new Error(`${node.getText()}: a register needs a constant index`);
      return factory.createIdentifier(`${node.expression.getText()}_${index}`);
    }
    const locals = ts.isVariableStatement(node) && registerLocals(node, constants);
    if (locals) return locals;
    const loop = ts.isForStatement(node) && constantLoop(node, constants);
    if (loop) {
      const copy = (value: number): ts.Statement =>
        ts.visitNode(node.statement, specialiser(context, { ...constants, [loop.name]: value })) as ts.Statement;
      return factory.createBlock(loop.values.map(copy), true);
    }
    return ts.visitEachChild(node, visit, context);
  };
  return visit;
}

export function specialise(source: string, constants: Constants): string {
  const file = ts.createSourceFile("kernel.ts", source, ts.ScriptTarget.Latest, true);
  const { transformed } = ts.transform(file, [
    (context) => (root) => ts.visitEachChild(root, specialiser(context, constants), context),
  ]);
  return ts
    .createPrinter()
    .printFile(transformed[0])
    .replace(/@inline\s*\*\//g, "*/ @inline");
}
