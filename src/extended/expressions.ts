/** A problem's expressions in extended precision. */
import { Op } from "../../assembly/abi.ts";
import { type Parameters, realExpression } from "../problem/expression/compile.ts";
import type { Expression } from "../problem/expression/complex.ts";
import { OPERATIONS } from "../problem/expression/operations.ts";
import * as R from "../problem/expression/real.ts";
import type { NumberInput } from "../problem/input.ts";
import type { Complex } from "./complex.ts";
import * as E from "./functions.ts";
import * as V from "./values.ts";
import { fromDecimal, type Wide, wide } from "./wide.ts";

type Build = (...args: V.Value[]) => V.Value;

/** Each operation has its double-double form under its own name, which the type checker sees to. */
const BY_NAME: Record<keyof typeof OPERATIONS, Build> = { ...V, ...E };
const BUILDS = new Map(
  Object.entries(OPERATIONS).map(([name, { op }]) => [op as Op, BY_NAME[name as keyof typeof BY_NAME]]),
);

/** Of a constant, what a few roundings can leave. It is dropped, so that 10 × 0.1 is the whole number that it is in doubles. */
const ROUNDING = 2 ** -103;

const ARITHMETIC: R.WideArithmetic = {
  read: fromDecimal,
  fold(op, args) {
    const { value, low } = (BUILDS.get(op) as Build)(...args) as Wide;
    const size = Math.abs(op === Op.Add || op === Op.Sub ? args[0].value : 0);
    if (Math.abs(value) < ROUNDING * size) return wide(0);
    return { value, low: Math.abs(low) > ROUNDING * Math.abs(value) ? low : 0 };
  },
};

/** The expressions that `build` compiles or combines have constants of about 31 digits. */
export function exactly<T>(build: () => T): T {
  return R.widely(ARITHMETIC, build);
}

export function exactConstant(input: NumberInput, parameters: Parameters): Wide {
  return exactly(() => realExpression(input, { path: "", variables: [], parameters })) as Wide;
}

export type Variables = Partial<Record<R.Variable, V.Value>>;

export function realsAt(roots: readonly R.Real[], variables: Variables): V.Value[] {
  return R.fold<V.Value>(roots, (node, args) => {
    if (node.kind === "operation") return (BUILDS.get(node.op) as Build)(...args);
    return node.kind === "constant" ? node : (variables[node.name] as V.Value);
  });
}

export function valueAt({ re, im }: Expression, variables: Variables): Complex {
  return realsAt([re, im], variables) as [V.Value, V.Value];
}
