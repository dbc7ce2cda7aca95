/** The value of a syntax tree. A `Language` says what its names and operations stand for. */
import { type InputCode, InputError } from "../../errors.ts";
import { once } from "../../once.ts";
import { quoted, suggestion } from "../suggest.ts";
import * as C from "./complex.ts";
import { type Definition, FUNCTIONS, OPERATORS } from "./functions.ts";
import * as R from "./real.ts";
import type { Tree } from "./tree.ts";

export interface Language<Value> {
  readonly path: string;
  readonly functions: ReadonlyMap<string, Pick<Definition, "arity">>;
  lookUp(name: string): Value;
  number(value: C.Expression): Value;
  /** `name` is that of a function, or a key of `OPERATORS`. */
  call(name: string, args: Value[]): Value;
}

export function refuse(path: string, reason: string): never {
  throw new InputError(path, reason, "invalid-expression");
}

export function refuseName(path: string, name: string, known: readonly string[]): never {
  if (FUNCTIONS.has(name)) refuse(path, `${name} is a function: write ${name}(…)`);
  const product = /^i\p{L}{0,3}[xt]$/u.test(name) ? `; a product is written ${[...name].join("*")}` : "";
  return refuse(path, `unknown name ${quoted(name)}; ${suggestion(name, known)}${product}`);
}

/** One of the usual functions and operators. */
export function usualCall(path: string, name: string, args: C.Expression[], branches: C.Branches): C.Expression {
  const { realArguments, fault, build } = (FUNCTIONS.get(name) ?? OPERATORS.get(name)) as Definition;
  if (!args.slice(0, realArguments).every(C.isReal))
    refuse(path, `${name} needs real arguments; take re(…) or abs(…) of what may be complex`);
  const reason = fault?.(args);
  return reason ? refuse(path, `${name} ${reason}`) : build(args, branches);
}

function checkCall({ text: name, parts: { length } }: Tree, { path, functions }: Language<unknown>): void {
  const [least, most] =
    functions.get(name)?.arity ??
    refuse(path, `unknown function ${quoted(name)}; ${suggestion(name, [...functions.keys()])}`);
  if (length < least || length > most)
    refuse(
      path,
      `${name} takes ${most > least ? "at least " : ""}${least} argument${least > 1 ? "s" : ""}, not ${length}`,
    );
}

/** By the tree of a definition, which only one language reads. */
const DEFINED_VALUES = new WeakMap<Tree, unknown>();

/** A definition is evaluated once, however often a text uses it. Its faults are reported under its own key. */
function definedValue<Value>(name: string, meaning: Tree, language: Language<Value>): Value {
  try {
    return once(DEFINED_VALUES, meaning, () => evaluate(meaning, language)) as Value;
  } catch (error) {
    if (!(error instanceof InputError) || error.path !== language.path || error.range) throw error;
    const reason = error.reason.replace(/(?=[;:] |$)/, () => (error.path ? `, where ${error.path} uses it` : ""));
    throw new InputError(`definitions.${name}`, reason, error.code as InputCode, [meaning.from, meaning.to]);
  }
}

export function evaluate<Value>(tree: Tree, language: Language<Value>): Value {
  const { kind, text, operators } = tree;
  if (kind === "call") checkCall(tree, language);
  const values = tree.parts.map((part) => evaluate(part, language));
  switch (kind) {
    case "number":
    case "imaginary": {
      if (!Number.isFinite(Number(text))) refuse(language.path, `${quoted(text)} is not a finite number`);
      const size = R.constant(Number(text), text);
      return language.number(kind === "number" ? C.real(size) : { re: R.ZERO, im: size });
    }
    case "name":
      return tree.meaning ? definedValue(text, tree.meaning, language) : language.lookUp(text);
    case "brackets":
      return values[0];
    case "call":
      return language.call(text, values);
    case "prefix":
      return text === "+" ? values[0] : language.call(text === "-" ? "negative" : text, values);
    case "power":
      return language.call("pow", values);
    case "comparison":
      return operators
        .map((relation, n) => language.call(relation, values.slice(n, n + 2)))
        .reduce((all, next) => language.call("*", [all, next]));
    default:
      return values.reduce((left, right, n) => language.call(operators[n - 1], [left, right]));
  }
}
