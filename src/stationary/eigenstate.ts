/** The linear state with a given number of nodes. Counts of the levels bracket it, and the eigenvalue solver takes it from there. */
import { distance } from "../eigen/numbers.ts";
import { nearestEigenpairs } from "../eigen/subspace.ts";
import type { Interruptible } from "../interruptible.ts";
import type { Equation, Iterate } from "./equation.ts";
import { filtered, levelsBelow, roundOff } from "./iterations.ts";
import { scale, type Vector } from "./vectors.ts";

type Bracket = [low: number, high: number];

/** Levels that are closer than this many times their rounding are not told apart. */
const APART = 100;

/** Ever narrower intervals that hold only the level with `index` below it. Returns the last one, which is as narrow as rounding. */
function* brackets(
  count: (level: number) => number,
  index: number,
  at: { start: number; stride: number; blur: number },
): Generator<Bracket, Bracket> {
  let [low, high, below, upTo] = [-Infinity, Infinity, -1, Infinity];
  let { start: level, stride } = at;
  for (
    let round = 0;
    round < 300 && high - low >= at.blur + 8 * Number.EPSILON * Math.abs(level);
    round++, stride *= 4
  ) {
    if (below === index && upTo === index + 1) yield [low, high];
    const found = count(level);
    if (found > index) [high, upTo] = [level, found];
    else [low, below] = [level, found];
    if (high - low === Infinity) level += found > index ? -stride : stride;
    else level = (low + high) / 2;
  }
  return [low, high];
}

function partsOf(complex: Vector): Vector[] {
  return [0, 1].map((part) => new Float64Array(complex.length / 2).map((_, n) => complex[2 * n + part]));
}

/** The two eigenpairs of a field's L − r that are nearest to a shift, as far as they converge. */
function nearest(equation: Equation, at: Iterate, field: number, shift: number): ReturnType<typeof nearestEigenpairs> {
  const matrix = equation.frozenMatrix(at, field, shift);
  matrix.factor();
  const solve = (complex: Vector): Vector => {
    const parts = partsOf(complex).map((part) => matrix.solve(equation.linear[field].weighted(part)));
    return complex.map((_, n) => parts[n % 2][n >> 1]);
  };
  return nearestEigenpairs(equation.model.workspace, equation.length, solve, shift, 2);
}

/** The eigenvector with `index` eigenvalues below its own, of mass 1. */
export function* eigenstate(equation: Equation, at: Iterate, field: number, index: number): Interruptible<Vector> {
  const blur = roundOff(equation, at);
  // From afar, levels that cannot be told apart grow alike, and keep the shares that they had at the start.
  const blurred = (level: number, width: number): Vector => filtered(equation, at, field, level - APART * width, 20);
  const count = (level: number): number => levelsBelow(equation, at, field, level);
  const bisection = brackets(count, index, { start: at.mu[field], stride: 1e-3 * at.scale, blur });
  for (;;) {
    const {
      done,
      value: [low, high],
    } = bisection.next();
    if (done) return blurred(low, high - low);
    const [own, next] = yield* nearest(equation, at, field, (low + high) / 2);
    // Close levels just outside a wide bracket may keep this one from converging.
    if (!own || own.value.re < low - blur || own.value.re > high + blur) continue;
    if (next && distance(own.value, next.value) < APART * blur) return blurred(own.value.re, APART * blur);
    const [re, im] = partsOf(own.vector);
    const u = equation.massOf(re) > equation.massOf(im) ? re : im;
    return scale(u, equation.massOf(u) ** -0.5);
  }
}
