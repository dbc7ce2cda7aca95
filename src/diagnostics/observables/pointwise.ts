/** The observables that are no integrals: a value at a point, and a largest value. */
import { Op } from "../../../assembly/abi.ts";
import { inputOf } from "../../problem/equation/system.ts";
import { Columns } from "../../problem/expression/columns.ts";
import * as C from "../../problem/expression/complex.ts";
import * as R from "../../problem/expression/real.ts";
import { rounding } from "../../problem/features/point.ts";
import { withSolution } from "../../problem/observables.ts";
import { intervalOf } from "../../space/mesh.ts";
import type { Solution } from "../../space/solution.ts";
import { cutFinder, forEachPiece, isDivisible } from "./cuts.ts";
import type { Measure } from "./measure.ts";
import { noiseOf, valueIn } from "./rule.ts";

/** At an edge, a field is the mean of its two sides. */
export function valueAtPoint(term: C.Expression, x: number): Measure {
  return (solutions) => {
    const [{ time, edges }] = solutions;
    const slack = rounding(x, edges[edges.length - 1] - edges[0]);
    const cells = [x - slack, x + slack].map((side) => intervalOf(edges, side));
    const given = withSolution(term, (field, order) => {
      const [left, right] = cells.map((cell) => valueIn(solutions[field], cell, x, order));
      return C.number((left.re + right.re) / 2, (left.im + right.im) / 2);
    });
    const [re, im] = R.evaluator(C.parts(given))({ x, t: time });
    return { re, im, isAccurate: Number.isFinite(re + im) };
  };
}

/** A largest value is trusted if its last samples differ by at most this share of the term's size, beside their noise. */
const TRUSTED = 1e-6;

/** A sample that is no lower than its neighbours, or is not a number, and the interval between those. */
interface Peak {
  cell: number;
  from: number;
  to: number;
  value: number;
  /** How much the samples around it differ. The top is at most this much higher. */
  spread: number;
}

/** A real term at Chebyshev's points of an interval, with both its ends. */
class Sampler {
  private readonly nodes: number[];
  private readonly columns: Columns;
  private readonly inputs: number[];

  constructor(term: R.Real, points: number) {
    this.nodes = Array.from({ length: points }, (_, q) => Math.sin((Math.PI * q) / (2 * points - 2)) ** 2);
    this.columns = new Columns([term], points);
    this.inputs = [...new Set([...this.columns.inputs.keys()].flatMap((name) => inputOf(name) ?? []))];
  }

  peaks(solutions: readonly Solution[], cell: number, from: number, to: number): Peak[] {
    const { inputs, outputs } = this.columns;
    const x = this.nodes.map((share) => from + share * (to - from));
    inputs.get("x")?.set(x);
    inputs.get("t")?.fill(solutions[0].time);
    for (const n of this.inputs) {
      const values = x.map((at) => valueIn(solutions[n >> 1], cell, at, n & 1));
      inputs.get(`re${n}`)?.set(values.map(({ re }) => re));
      inputs.get(`im${n}`)?.set(values.map(({ im }) => im));
    }
    this.columns.evaluate();
    const [values] = outputs;
    const last = x.length - 1;
    const peaks: Peak[] = [];
    for (const [q, value] of values.entries()) {
      const [before, after] = [Math.max(0, q - 1), Math.min(last, q + 1)];
      if (value < values[after] || (q > 0 && value <= values[before])) continue;
      const spread = value - Math.min(...values.subarray(Math.max(0, q - 2), q + 3));
      peaks.push({ cell, from: x[before], to: x[after], value, spread });
    }
    return peaks;
  }
}

/** A modulus is largest where its square is, and so hides no more than its parts do. */
function withoutModulus(term: R.Real): C.Expression {
  if (term.kind !== "operation" || ![Op.Hypot, Op.Abs, Op.Sqrt].includes(term.op)) return C.real(term);
  const [re, im = R.ZERO] = term.args;
  return { re, im };
}

/**
 * The largest value on the solution's polynomials, to rounding. Every piece between the edges and the cuts is sampled.
 * Each peak that may be the highest is then sampled again between its neighbours, until the samples agree.
 */
export function largestValue(term: R.Real, degree: number): Measure {
  const sampler = new Sampler(term, 4 * degree + 9);
  const cutsAt = cutFinder(withoutModulus(term), degree);
  const highest = (a: Peak, b: Peak): Peak => (b.value > a.value || Number.isNaN(b.value) ? b : a);
  return (solutions) => {
    const [{ edges }] = solutions;
    const { ends, isComplete } = cutsAt(solutions);
    const length = edges[edges.length - 1] - edges[0];
    const peaks: Peak[] = [];
    forEachPiece(edges, ends, (cell, from, to) => {
      // Just inside its ends, each piece has its own side of a jump.
      const margin = Math.min(rounding(Math.max(-from, to), length), (to - from) / 4);
      peaks.push(...sampler.peaks(solutions, cell, from + margin, to - margin));
    });
    let best = peaks.reduce(highest);
    const slack = (): number => 4 * Number.EPSILON * Math.abs(best.value);
    for (let peak of peaks.sort((a, b) => b.value - a.value)) {
      while (peak.value + peak.spread > best.value + slack() && isDivisible(peak.from, peak.to, 16)) {
        peak = sampler.peaks(solutions, peak.cell, peak.from, peak.to).reduce(highest);
        if (!(peak.value < best.value - slack())) best = { ...peak, value: Math.max(peak.value, best.value) };
      }
    }
    const { cell, from, to, value, spread } = best;
    // Right at a pole, the noise would be as large as the value.
    const noise = (): number => noiseOf(C.real(term), solutions)(cell, to + 1e3 * (to - from));
    const size = peaks.reduce(
      (most, peak) => Math.max(most, peak.spread < Infinity ? peak.spread : 0),
      Math.abs(value),
    );
    const isSettled = spread <= TRUSTED * size || spread <= 16 * noise();
    return { re: value, im: 0, isAccurate: isComplete && isSettled && Number.isFinite(value) };
  };
}
