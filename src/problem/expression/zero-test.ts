/**
 * Whether an expression is zero for all values of its variables.
 *
 * A rational function that is zero at random points is zero everywhere (Schwartz and Zippel), but a switch or a narrow
 * pulse is not. So every function other than sin and cos is first replaced by an arbitrary smooth one that is nowhere
 * small. What cancels then cancels whatever those functions are. The test may miss an identity, such as √a² = |a|.
 */
import { Op } from "../../../assembly/abi.ts";
import { once } from "../../once.ts";
import { compute } from "./operations.ts";
import * as R from "./real.ts";

/** Where and when a problem is posed. The end may lie before the start. */
export interface Region {
  domain: readonly [number, number];
  start: number;
  end: number;
}

const KEPT = [Op.Add, Op.Sub, Op.Mul, Op.Div, Op.Neg, Op.Sin, Op.Cos];
const SAMPLES = 16;
/** Fields are sampled over this many powers of ten, so that a term with a tiny coefficient has its turn to dominate. */
const DECADES = 24;
/** The share of its terms' size that rounding may leave of a sum. */
const ROUNDING = 1e-13;

/** Each f(a, b) becomes 2 + sin(φ + k₁ log|a + γ|a|| + k₂ …), which tells arguments apart at any scale and by sign. */
export function withArbitraryFunctions(roots: readonly R.Real[]): R.Real[] {
  let calls = 0;
  return R.fold<R.Real>(roots, (node, args) => {
    if (node.kind !== "operation") return node;
    if (KEPT.includes(node.op)) return { ...node, args };
    const phase = node.op + (node.callback ? Math.SQRT2 * ++calls : 0);
    const angle = args.reduce((sum, a, n) => {
      if (R.isZero(a)) return sum;
      const skewed = R.add(a, R.mul(R.constant(Math.LN2), R.apply(Op.Abs, a)));
      return R.add(sum, R.mul(R.constant(Math.log(phase + n + 2.5)), R.apply(Op.Log, R.apply(Op.Abs, skewed))));
    }, R.constant(phase));
    return R.add(R.constant(2), R.apply(Op.Sin, angle));
  });
}

/** Values at random points, and sizes to which their rounding errors are proportional. At the first, fields are near `scale`. */
export function sampled(roots: readonly R.Real[], region: Region, scale = 1): { values: number[]; sizes: number[] }[] {
  let seed = 20011;
  const random = (): number => {
    seed = (seed * 48271) % 2147483647;
    return seed / 2147483647;
  };
  const each = (value: (n: number) => number): number[] => {
    const values: number[] = [];
    for (let n = 0; n < SAMPLES; n++) values.push(value(n));
    return values;
  };
  const draw = (name: R.Variable, n: number): number => {
    const [from, to] = name === "x" ? region.domain : [region.start, region.end];
    if (name === "x" || name === "t") return from + (to - from || 1) * random();
    const sign = name[0] === "s" || random() < 0.5 ? 1 : -1;
    return sign * (0.5 + random()) * (n === 0 ? scale : 10 ** (DECADES * (random() - 0.5)));
  };
  const variables = new Map<R.Variable, number[]>();
  const exact = (values: number[]) => ({ values, sizes: values.map(Math.abs) });
  return R.fold<{ values: number[]; sizes: number[] }>(roots, (node, [a, b = a]) => {
    if (node.kind === "constant") return exact(each(() => node.value));
    if (node.kind === "variable") return exact(once(variables, node.name, () => each((n) => draw(node.name, n))));
    const values = each((n) => compute(node.op, a.values[n], b.values[n]));
    const sizes = each((n) => {
      if (node.op === Op.Add || node.op === Op.Sub) return a.sizes[n] + b.sizes[n];
      if (node.op === Op.Mul) return a.sizes[n] * Math.abs(b.values[n]) + Math.abs(a.values[n]) * b.sizes[n];
      if (node.op === Op.Div) return a.sizes[n] / Math.abs(b.values[n]);
      return node.op === Op.Neg ? a.sizes[n] : Math.abs(values[n]);
    });
    return { values, sizes };
  });
}

/** For expressions whose functions are arbitrary already, and their derivatives. Extreme samples may overflow. */
export function cancel(roots: readonly R.Real[], region: Region): boolean {
  return sampled(roots, region).every(({ values, sizes }) =>
    values.every((value, n) => (Number.isFinite(sizes[n]) ? Math.abs(value) <= ROUNDING * sizes[n] : n > 0)),
  );
}

export function vanishes(root: R.Real, region: Region): boolean {
  return root.kind === "operation" ? cancel(withArbitraryFunctions([root]), region) : R.isZero(root);
}
