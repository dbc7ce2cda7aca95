/** Walks the syntax tree of a formula. A `Language` says what its names and operations stand for. */
import type * as math from "mathjs";
import { InputError } from "../../errors.ts";
import { quoted, suggestion } from "../suggest.ts";
import * as C from "./complex.ts";
import { type Definition, FUNCTIONS, OPERATORS } from "./functions.ts";
import { Literal } from "./parser.ts";
import * as R from "./real.ts";
import { checkDepth, parseSyntax } from "./syntax.ts";

export interface Language<Value> {
  /** Functions of one argument, beyond the usual ones. */
  functions?: readonly string[];
  isValue(name: string): boolean;
  lookUp(name: string): Value;
  number(value: C.Expression): Value;
  /** `name` is a function's, or the parser's for an operator; `shown` is for messages. */
  call(name: string, args: Value[], shown: string): Value;
}

export function refuse(path: string, reason: string): never {
  throw new InputError(path, reason, "invalid-expression");
}

export function refuseName(path: string, name: string, known: readonly string[]): never {
  if (FUNCTIONS.has(name)) refuse(path, `${name} is a function: write ${name}(…)`);
  const product = /^i\p{L}{0,3}[xt]$/u.test(name) ? `; a product is written ${[...name].join("*")}` : "";
  return refuse(path, `unknown name ${quoted(name)}; ${suggestion(name, known)}${product}`);
}

/** The usual functions and operators, as a language calls them. */
export function usualCalls(path: string, branches: C.Branches): Language<C.Expression>["call"] {
  return (name, args, shown) => {
    const { realArguments, build } = (FUNCTIONS.get(name) ?? OPERATORS.get(name)) as Definition;
    if (!args.slice(0, realArguments).every(C.isReal))
      refuse(path, `${shown} needs real arguments; take re(…) or abs(…) of what may be complex`);
    return build(args, branches);
  };
}

function isOperator(node: math.MathNode, fn: string): node is math.OperatorNode {
  return node.type === "OperatorNode" && (node as math.OperatorNode).fn === fn;
}

/** Readers differ on whether 1/2pi is π/2 or 1/(2π). */
function isAmbiguous(node: math.MathNode): boolean {
  const isImplicit = (product: math.MathNode): boolean => isOperator(product, "multiply") && product.implicit;
  if (isOperator(node, "divide")) return isImplicit(node.args[1]);
  return isImplicit(node) && (node as math.OperatorNode).args.some((factor) => isOperator(factor, "divide"));
}

export function readFormula<Value>(source: string, path: string, language: Language<Value>): Value {
  const fail = (reason: string): never => refuse(path, reason);

  function operate(name: string, args: Value[], shown: string): Value {
    return OPERATORS.has(name)
      ? language.call(name, args, shown)
      : fail(`${quoted(shown)} is not an operator of expressions`);
  }

  function call(name: string, args: math.MathNode[], inner: (child: math.MathNode) => Value): Value {
    const { functions = [] } = language;
    if (!FUNCTIONS.has(name) && !functions.includes(name))
      fail(`unknown function ${quoted(name)}; ${suggestion(name, [...functions, ...FUNCTIONS.keys()])}`);
    const values = args.map(inner);
    const [least, most] = FUNCTIONS.get(name)?.arity ?? [1, 1];
    if (args.length < least || args.length > most) {
      fail(
        `${name} takes ${most > least ? "at least " : ""}${least} argument${least > 1 ? "s" : ""}, not ${args.length}`,
      );
    }
    return language.call(name, values, name);
  }

  function lower(node: math.MathNode, depth: number): Value {
    checkDepth(depth, path);
    const inner = (child: math.MathNode): Value => lower(child, depth + 1);
    switch (node.type) {
      case "ConstantNode": {
        const given: unknown = (node as math.ConstantNode).value;
        const { value, text } = given instanceof Literal ? given : { value: given, text: "" };
        if (!Number.isFinite(value)) fail(`${quoted(String(value))} is not a finite number`);
        return language.number(C.real(R.constant(value as number, text)));
      }
      case "SymbolNode":
        return language.lookUp((node as math.SymbolNode).name);
      case "ParenthesisNode":
        return inner((node as math.ParenthesisNode).content);
      case "FunctionNode": {
        const { fn, args } = node as math.FunctionNode;
        if (fn.type !== "SymbolNode") break;
        return call(fn.name, args, inner);
      }
      case "RelationalNode": {
        const { conditionals, params } = node as math.RelationalNode;
        const sides = params.map(inner);
        return conditionals
          .map((fn, n) => operate(fn, sides.slice(n, n + 2), "a comparison"))
          .reduce((all, next) => operate("multiply", [all, next], "*"));
      }
      case "OperatorNode": {
        // A long sum leans left; walking down it in a loop keeps it from counting as deep.
        const chain: math.OperatorNode[] = [];
        let first = node;
        do {
          if (isAmbiguous(first))
            fail(`a quotient such as 1/2pi is ambiguous: write 1/(2*pi) or 1/2*pi, in ${quoted(source)}`);
          chain.unshift(first as math.OperatorNode);
          [first] = (first as math.OperatorNode).args;
        } while (first.type === "OperatorNode" && (first as math.OperatorNode).args.length === 2);
        const onto = (left: Value, { op, fn, args }: math.OperatorNode): Value =>
          operate(fn, [left, ...args.slice(1).map(fn === "pow" ? inner : (arg) => lower(arg, depth))], op);
        return chain.reduce(onto, chain[0].args.length === 1 ? inner(first) : lower(first, depth));
      }
    }
    return fail(`expected a formula, found ${quoted(source)}`);
  }

  return lower(
    parseSyntax(source, path, (name) => language.isValue(name)),
    0,
  );
}
