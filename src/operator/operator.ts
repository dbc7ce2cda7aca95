/** A linear operator in x, before it has a mesh: Σ derivative terms + reaction × u. */
import { MOST_TRACES } from "../../assembly/abi.ts";
import { InputError } from "../errors.ts";
import type { DerivativeTerm } from "../problem/equation/system.ts";
import * as C from "../problem/expression/complex.ts";
import * as R from "../problem/expression/real.ts";
import type { Problem } from "../problem/problem.ts";

export interface Operator extends Pick<Problem, "degree" | "radial"> {
  terms: readonly DerivativeTerm[];
  reaction: C.Expression;
  /** The c of Lax and Friedrichs' flux, which adds c[u]/2 at each edge of a ring, and so damps the jumps. */
  viscosity?: number;
  /**
   * Whether a reaction acts on the mean of the first cell. That makes an operator regular which leaves a constant free, and a
   * source of mean 0 then gets exactly the solution for which the reaction vanishes.
   */
  isPinned?: boolean;
  /**
   * Where first derivatives take u from, if they are the highest: against the flow of u_t = Lu in a run of this direction.
   * A fixed side serves every term, and makes the operator causal.
   */
  leaning: { direction: number } | { side: number };
}

/** What is read at each end of a cell: a derivative of u, times a coefficient. */
export interface Trace {
  order: number;
  factor: C.Expression;
}

export interface Traces {
  /** The first is u itself. */
  all: Trace[];
  /** For each term, the numbers of its own, by their order. The highest carries the term's inner factor. */
  ofTerm: number[][];
}

export function tracesOf({ terms }: Operator): Traces {
  const all: Trace[] = [{ order: 0, factor: C.ONE }];
  const numberOf = (order: number, factor: C.Expression): number => {
    const found = all.findIndex((trace) => trace.order === order && trace.factor === factor);
    return found < 0 ? all.push({ order, factor }) - 1 : found;
  };
  const ofTerm = terms.map(({ order, inner }) =>
    Array.from({ length: order }, (_, n) => numberOf(n, n === order - 1 ? inner : C.ONE)),
  );
  if (all.length > MOST_TRACES)
    throw new InputError(
      "equation",
      "has too many terms of the form dx(a(x) …); gather some of them",
      "limit-exceeded",
    );
  return { all, ofTerm };
}

export function coefficientsOf({ terms, reaction }: Operator): C.Expression[] {
  return [...new Set([reaction, ...terms.flatMap(({ outer, inner }) => [outer, inner])])];
}

/** The largest parts of the coefficients that hold t but not x. While they keep their values, the operator stays the same. */
export function clocksOf(operator: Operator): R.Real[] {
  const clocks = new Set<R.Real>();
  const keepIfClock = ({ node, x, t }: { node: R.Real; x: boolean; t: boolean }): unknown =>
    t && !x && clocks.add(node);
  const roots = R.fold<Parameters<typeof keepIfClock>[0]>(coefficientsOf(operator).flatMap(C.parts), (node, args) => {
    const uses = (name: "x" | "t"): boolean =>
      node.kind === "variable" ? node.name === name : args.some((arg) => arg[name]);
    if (uses("x")) args.forEach(keepIfClock);
    return { node, x: uses("x"), t: uses("t") };
  });
  roots.forEach(keepIfClock);
  return [...clocks];
}

/** The operator times a constant. */
export function scaled(operator: Operator, factor: C.Expression): Operator {
  return {
    ...operator,
    terms: operator.terms.map((term) => ({ ...term, outer: C.mul(factor, term.outer) })),
    reaction: C.mul(factor, operator.reaction),
  };
}

/** L + c ∂x: the operator in a frame that travels at the speed c. */
export function travelling(operator: Operator, speed: number): Operator {
  return { ...operator, terms: [...operator.terms, { order: 1, outer: C.number(speed), inner: C.ONE }] };
}
