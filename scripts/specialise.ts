/**
 * Specialises AssemblyScript source at compile time, in ways that neither asc nor binaryen does:
 *
 * - a constant's name becomes its value;
 * - `for (let m = A; m < B; m += C)` with constant A, B and C is unrolled;
 * - `new Registers(N)` and `new ComplexRegisters(N)` become N locals, picked by constant or named indices;
 * - a `Complex` becomes two vectors, and the functions of assembly/complex.ts are written out in place;
 * - a function whose doc comment says `@inline` gets the decorator, which linters cannot parse.
 *
 * Only the checked build keeps the `assert` statements, and it inlines no functions, which makes it quick to compile.
 */
import { readFileSync } from "node:fs";
import ts from "typescript";

export type Constants = Readonly<Record<string, number>>;

type Parts = readonly [re: string, im: string];

interface Scope {
  /** Replaced by their values. */
  constants: Constants;
  /** The file's own `const EVEN = 0`, which may index registers. */
  names: Constants;
  complexes: Set<string>;
  /** Inside a function of assembly/complex.ts, the text of its arguments. */
  args: ReadonlyMap<string, string | Parts>;
  isChecked?: boolean;
}

const { SyntaxKind } = ts;

const arithmetic: Partial<Record<ts.SyntaxKind, (a: number, b: number) => number>> = {
  [SyntaxKind.PlusToken]: (a, b) => a + b,
  [SyntaxKind.MinusToken]: (a, b) => a - b,
  [SyntaxKind.AsteriskToken]: (a, b) => a * b,
  [SyntaxKind.PercentToken]: (a, b) => a % b,
  [SyntaxKind.GreaterThanGreaterThanToken]: (a, b) => a >> b,
};

export function parse(source: string): ts.SourceFile {
  return ts.createSourceFile("kernel.ts", source, ts.ScriptTarget.Latest, true);
}

const MACROS = new Map(
  parse(readFileSync("assembly/complex.ts", "utf8"))
    .statements.filter(ts.isFunctionDeclaration)
    .map((macro) => [macro.name?.text, macro]),
);

/** The value of an integer expression, or NaN where it is known only at run time. */
function constantValue(node: ts.Node | undefined, scope: Scope): number {
  if (!node) return NaN;
  if (ts.isNumericLiteral(node)) return Number(node.text);
  if (ts.isIdentifier(node)) return scope.constants[node.text] ?? scope.names[node.text] ?? NaN;
  if (ts.isParenthesizedExpression(node)) return constantValue(node.expression, scope);
  if (!ts.isBinaryExpression(node)) return NaN;
  const left = constantValue(node.left, scope);
  const right = constantValue(node.right, scope);
  return Number.isNaN(left + right) ? NaN : (arithmetic[node.operatorToken.kind]?.(left, right) ?? NaN);
}

function unrolled({ initializer, condition, incrementor, statement }: ts.ForStatement, scope: Scope): string | null {
  if (!initializer || !ts.isVariableDeclarationList(initializer) || !incrementor) return null;
  if (!condition || !ts.isBinaryExpression(condition) || condition.operatorToken.kind !== SyntaxKind.LessThanToken) {
    return null;
  }
  const [counter] = initializer.declarations;
  const first = constantValue(counter.initializer, scope);
  const end = constantValue(condition.right, scope);
  const stride = ts.isBinaryExpression(incrementor) ? constantValue(incrementor.right, scope) : 1;
  if (Number.isNaN(first + end + stride)) return null;
  const copies = Array.from({ length: Math.max(0, Math.ceil((end - first) / stride)) }, (_, n) =>
    rewrite(statement, { ...scope, constants: { ...scope.constants, [counter.name.getText()]: first + n * stride } }),
  );
  return `{${copies.join("\n")}}`;
}

function registerName(node: ts.ElementAccessExpression, scope: Scope): string {
  const index = constantValue(node.argumentExpression, scope);
  if (Number.isNaN(index)) throw new Error(`${node.getText()}: a register needs a constant index`);
  return `${node.expression.getText()}_${index}`;
}

function partsOf(name: string): Parts {
  return [`${name}_re`, `${name}_im`];
}

/** The two parts of a complex expression, or null for any other. */
function lower(node: ts.Node, scope: Scope): Parts | null {
  if (ts.isParenthesizedExpression(node)) return lower(node.expression, scope);
  if (ts.isIdentifier(node)) {
    const arg = scope.args.get(node.text);
    return typeof arg === "object" ? arg : scope.complexes.has(node.text) ? partsOf(node.text) : null;
  }
  if (ts.isElementAccessExpression(node))
    return scope.complexes.has(node.expression.getText()) ? partsOf(registerName(node, scope)) : null;
  if (ts.isConditionalExpression(node)) {
    const [yes, no] = [lower(node.whenTrue, scope), lower(node.whenFalse, scope)];
    const test = rewrite(node.condition, scope);
    return yes && no && [`(${test} ? ${yes[0]} : ${no[0]})`, `(${test} ? ${yes[1]} : ${no[1]})`];
  }
  if (!ts.isCallExpression(node)) return null;
  const name = node.expression.getText();
  if (name === "complex") return [rewrite(node.arguments[0], scope), rewrite(node.arguments[1], scope)];
  const macro = MACROS.get(name);
  if (!macro) return null;
  const args = node.arguments.map((arg) => lower(arg, scope) ?? `(${rewrite(arg, scope)})`);
  return lower((macro.body as ts.Block).statements[0].getChildAt(1), {
    constants: {},
    names: {},
    complexes: new Set(),
    args: new Map(macro.parameters.map((parameter, n) => [parameter.name.getText(), args[n]])),
  });
}

function declaration({ declarationList }: ts.VariableStatement, scope: Scope): string | null {
  const [{ name: identifier, initializer }] = declarationList.declarations;
  const name = identifier.getText();
  const parts = initializer && lower(initializer, scope);
  const array = initializer && ts.isNewExpression(initializer) ? initializer : null;
  const isComplex = !!parts || array?.expression.getText() === "ComplexRegisters";
  if (isComplex) scope.complexes.add(name);
  else scope.complexes.delete(name);
  if (parts) return `let ${name}_re = ${parts[0]}; let ${name}_im = ${parts[1]};`;
  if (!array) return null;
  return Array.from({ length: constantValue(array.arguments?.[0], scope) }, (_, n) => `${name}_${n}`)
    .flatMap((local) => (isComplex ? partsOf(local) : [local]))
    .map((local) => `let ${local} = f64x2.splat(0);`)
    .join(" ");
}

function assignment({ expression }: ts.ExpressionStatement, scope: Scope): string | null {
  if (!ts.isBinaryExpression(expression) || expression.operatorToken.kind !== SyntaxKind.EqualsToken) return null;
  const [target, value] = [lower(expression.left, scope), lower(expression.right, scope)];
  return target && value && `{ const real_ = ${value[0]}; ${target[1]} = ${value[1]}; ${target[0]} = real_; }`;
}

/** What replaces a node, or null if only its children change. */
function replacement(node: ts.Node, scope: Scope): string | null {
  const parts = lower(node, scope);
  if (parts) return parts.join(", ");
  if (ts.isIdentifier(node)) {
    return Object.hasOwn(scope.constants, node.text)
      ? String(scope.constants[node.text])
      : ((scope.args.get(node.text) as string) ?? null);
  }
  if (ts.isPropertyAccessExpression(node)) {
    const owner = lower(node.expression, scope);
    return owner ? owner[node.name.text === "re" ? 0 : 1] : `${rewrite(node.expression, scope)}.${node.name.text}`;
  }
  if (ts.isElementAccessExpression(node)) return registerName(node, scope);
  if (ts.isVariableStatement(node)) return declaration(node, scope);
  // asc's own noAssert still evaluates the condition.
  if (ts.isExpressionStatement(node) && node.getText().startsWith("assert(")) return scope.isChecked ? null : "{}";
  if (ts.isExpressionStatement(node)) return assignment(node, scope);
  if (ts.isForStatement(node)) return unrolled(node, scope);
  if (ts.isParameter(node) && node.type?.getText() === "Complex") {
    scope.complexes.add(node.name.getText());
    return `${partsOf(node.name.getText()).join(": v128, ")}: v128`;
  }
  // What is written out from complex.ts calls simd.ts by that name.
  if (ts.isImportDeclaration(node) && node.moduleSpecifier.getText().endsWith('/complex"'))
    return `import * as simd from ${node.moduleSpecifier.getText().replace("complex", "simd")};`;
  return null;
}

function rewrite(node: ts.Node, outer: Scope): string {
  const scope = ts.isFunctionDeclaration(node) ? { ...outer, complexes: new Set<string>() } : outer;
  const replaced = replacement(node, scope);
  if (replaced !== null) return replaced;
  const source = node.getSourceFile().text;
  let [text, at] = ["", ts.isSourceFile(node) ? 0 : node.getStart()];
  node.forEachChild((child) => {
    text += source.slice(at, child.getStart()) + rewrite(child, scope);
    at = child.end;
  });
  return text + source.slice(at, node.end);
}

export function specialise(source: string, constants: Constants, isChecked = false): string {
  const names = Object.fromEntries(
    [...source.matchAll(/^const (\w+) = (\d+);/gm)].map(([, name, value]) => [name, Number(value)]),
  );
  const text = rewrite(parse(source), { constants, names, complexes: new Set(), args: new Map(), isChecked });
  return isChecked ? text : text.replace(/@inline\s*\*\//g, "*/ @inline");
}
