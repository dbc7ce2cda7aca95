/** Expressions as sums of products, and the names by which equal expressions are known. */
import { Op } from "../../assembly/abi.ts";
import * as R from "../problem/expression/real.ts";

/** Σ factor × key, from each key to its factor. */
export type Sum = Map<R.Real, R.Real>;

interface Part {
  sum: Sum;
  isFactor: boolean;
}

function merged(a: Sum, b: Sum, join: (left: R.Real, right: R.Real) => R.Real): Sum {
  return new Map([...a.keys(), ...b.keys()].map((key) => [key, join(a.get(key) ?? R.ZERO, b.get(key) ?? R.ZERO)]));
}

/** Null where the operation cannot be taken inside its operands' sums. */
function sumOf({ op, args }: Extract<R.Real, { kind: "operation" }>, [a, b, c]: Part[]): Sum | null {
  if (op === Op.Neg) return merged(new Map(), a.sum, R.sub);
  if (op === Op.Add || op === Op.Sub) return merged(a.sum, b.sum, op === Op.Add ? R.add : R.sub);
  if (op === Op.Select) return a.isFactor ? merged(b.sum, c.sum, (yes, no) => R.select(args[0], yes, no)) : null;
  if (op !== Op.Mul && op !== Op.Div) return null;
  const join = op === Op.Mul ? R.mul : R.div;
  if (b.sum.size > 1) return op === Op.Mul && a.sum.size === 1 ? byOneTerm(b.sum, a.sum, join) : null;
  return byOneTerm(a.sum, b.sum, join);
}

function byOneTerm(sum: Sum, [[otherKey, other]]: Sum, join: typeof R.mul): Sum {
  return new Map([...sum].map(([key, factor]) => [join(key, otherKey), join(factor, other)]));
}

/** The factors hold only constants and the variables that `isInFactor`. What cannot be taken apart is a key. */
export function asSums(roots: readonly R.Real[], isInFactor: (name: R.Variable) => boolean): Sum[] {
  const parts = R.fold<Part>(roots, (node, args) => {
    const isFactor = node.kind === "variable" ? isInFactor(node.name) : args.every((arg) => arg.isFactor);
    if (isFactor) return { sum: new Map([[R.ONE, node]]), isFactor };
    return { sum: (node.kind === "operation" && sumOf(node, args)) || new Map([[node, R.ONE]]), isFactor };
  });
  return parts.map(({ sum }) => sum);
}

/** Equal numbers for the roots that are built alike. */
export function shapesOf(roots: readonly R.Real[]): number[] {
  const names = new Map<unknown, number>();
  return R.fold<number>(roots, (node, args) => {
    const name =
      node.kind === "operation"
        ? (node.callback ?? `${node.op}(${args})`)
        : node.kind === "constant"
          ? node.value
          : node.name;
    if (!names.has(name)) names.set(name, names.size);
    return names.get(name) as number;
  });
}
