/** A system sorted for the kernels: each field and auxiliary as an input, and the passes that compute one from others. */
import { Program } from "../kernel/program.ts";
import { compileTerms, type Terms } from "../kernel/terms.ts";
import { operatorOf } from "../operator/of-equation.ts";
import { clocksOf, type Operator } from "../operator/operator.ts";
import { shortFormOf } from "../problem/equation/short-form.ts";
import { inputDensity, inputsOf, inputValue } from "../problem/equation/system.ts";
import * as C from "../problem/expression/complex.ts";
import * as R from "../problem/expression/real.ts";
import { withExterior } from "../problem/exterior.ts";
import type { FieldPlan } from "../problem/field.ts";
import type { Problem } from "../problem/problem.ts";
import { measureOf } from "../space/measure.ts";
import { legendreModes, type Modes, modesOfDegree } from "../space/modes.ts";

export interface Input {
  role: "field" | "follower" | "derivative" | "integral";
  /** An auxiliary has the first field's, for its ends. */
  plan: FieldPlan;
  /** Null where the fast path for d u_xx − V u serves, and for an auxiliary. */
  operator: Operator | null;
  /** The values of all that varies with t in the operator, or null if it is steady. */
  epochAt: ((time: number) => string) | null;
  /** The first input that has the same operator. */
  twin: number;
  modes: Modes;
  terms: Terms;
}

/** One run of a program over the mesh. */
export interface Pass {
  program: Program;
  reads: number[];
  writes: number[];
}

export interface Inputs {
  all: Input[];
  /** For each input that does not evolve, the pass that gives its source. The slope of another input needs none, and has its basis. */
  sources: Map<number, Pass | { slopeOf: number }>;
  /** E of the fields whose explicit term is given. */
  coupling: Pass | null;
  /** Whether IMEX steps go vector by vector, as coupled terms and the current at an open end need each stage whole. */
  byVectors: boolean;
  /** Whether any term calls JavaScript. */
  callsOut: boolean;
}

const NO_TERMS = { nonlinearity: C.ZERO, potential: { steady: C.ZERO, varying: C.ZERO }, source: C.ZERO };

function passOf(outputs: C.Expression[], writes: number[]): Pass {
  const parts = outputs.flatMap(C.parts);
  const reads = inputsOf(parts);
  return {
    program: new Program(
      parts,
      reads.flatMap((n) => [`re${n}`, `im${n}`, `s${n}`] as const),
    ),
    reads,
    writes,
  };
}

/** (f − V)u + coupling − g, without the steady part of V. */
function explicitTerm({ nonlinearity, potential, coupling, source }: FieldPlan, index: number): C.Expression {
  const [re, im] = C.parts(nonlinearity).map((part) => R.substitute(part, "s", inputDensity(index)));
  return C.add(C.mul(C.sub({ re, im }, potential.varying), inputValue(index)), C.sub(coupling, source));
}

/** Equal for fields with the same operator and the same kind of ends. */
function operatorName({ evolves, derivatives, potential, boundary, waveSpeed }: FieldPlan): string {
  const factors = [potential.steady, ...derivatives.flatMap(({ outer, inner }) => [outer, inner])];
  const names = new Map<string, number>();
  const roots = R.fold<number>(factors.flatMap(C.parts), (node, args) => {
    const text = node.kind === "operation" ? `${node.op}(${args})` : node.kind === "constant" ? node.value : node.name;
    if (!names.has(`${text}`)) names.set(`${text}`, names.size);
    return names.get(`${text}`) as number;
  });
  return JSON.stringify([
    evolves,
    waveSpeed,
    derivatives.map(({ order }) => order),
    boundary.walls.map(({ kind }) => kind),
    roots,
    [...names],
  ]);
}

export function sortInputs(asked: Problem): Inputs {
  const problem = withExterior(asked);
  const { fields, auxiliaries, degree, radial, mesh, quadrature } = problem;
  const points = mesh.maxCells * quadrature;
  const names = fields.length > 1 ? fields.map(operatorName) : [];
  const input = (role: Input["role"], plan: FieldPlan, operator: Operator | null, twin: number): Input => {
    const clocks = operator ? clocksOf(operator) : [];
    const clocksAt = clocks.length ? R.evaluator(clocks) : null;
    const isGiven = !!clocksAt || !C.isZero(plan.coupling);
    const own = role === "field" ? plan : { ...plan, ...NO_TERMS };
    return {
      role,
      plan,
      operator,
      epochAt: clocksAt && ((t) => clocksAt({ t }).join()),
      twin: role === "field" && !clocksAt ? Math.max(0, names.indexOf(names[twin])) : twin,
      modes: role === "field" && !operator ? modesOfDegree(degree) : legendreModes(degree),
      terms: compileTerms(own, points, role === "field" && isGiven),
    };
  };
  const all = [
    ...fields.map((plan, n) => {
      const isFast = plan.evolves && !radial && !plan.waveSpeed && shortFormOf(plan) !== null;
      return input(plan.evolves ? "field" : "follower", plan, isFast ? null : operatorOf(problem, plan), n);
    }),
    ...auxiliaries.map(({ kind }, n) => input(kind, fields[0], null, fields.length + n)),
  ];

  const sources: Inputs["sources"] = new Map();
  for (const [n, { evolves, coupling, source }] of fields.entries())
    if (!evolves) sources.set(n, passOf([C.sub(coupling, source)], [n]));
  for (const [n, { kind, of }] of auxiliaries.entries()) {
    const [index, [first]] = [fields.length + n, inputsOf(C.parts(of))];
    const isPlain = (part: R.Real, name: string): boolean => part.kind === "variable" && part.name === name + first;
    const isSlope = kind === "derivative" && isPlain(of.re, "re") && isPlain(of.im, "im");
    const integrand = kind === "integral" ? C.mul(C.real(measureOf(radial)), of) : of;
    if (isSlope) all[index].modes = all[first].modes;
    sources.set(index, isSlope ? { slopeOf: first } : passOf([integrand], [index]));
  }
  const given = fields.flatMap((_, n) => (all[n].terms.isGiven ? n : []));
  return {
    all,
    sources,
    coupling: given.length
      ? passOf(
          given.map((n) => explicitTerm(fields[n], n)),
          given,
        )
      : null,
    byVectors: given.length > 0 || !!problem.exterior,
    callsOut: all.some(({ terms }) => terms.explicit.callsOut || terms.walls.callsOut),
  };
}
