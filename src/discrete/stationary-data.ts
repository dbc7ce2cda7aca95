/** A stationary state as initial data: its terms in the kernels, and the last steps on the run's own mesh. */
import { Register, SMALLEST_S } from "../../assembly/abi.ts";
import { brief, InputError, type Warning } from "../errors.ts";
import { Program, REGISTER_LENGTH } from "../kernel/program.ts";
import { checkMemory, type Workspace } from "../kernel/workspace.ts";
import { once } from "../once.ts";
import * as C from "../problem/expression/complex.ts";
import * as R from "../problem/expression/real.ts";
import type { StationaryPlan } from "../problem/initial.ts";
import type { FieldProblem } from "../problem/problem.ts";
import { type EdgeFluxes, isConservative } from "../space/flux.ts";
import type { Mesh } from "../space/mesh.ts";
import { modesOfDegree } from "../space/modes.ts";
import type { Solution } from "../space/solution.ts";
import { refuse } from "../stationary/candidate.ts";
import { Equation, type Model, plus } from "../stationary/equation.ts";
import { converge } from "../stationary/iterations.ts";
import { search } from "../stationary/search.ts";
import type { Task } from "../stationary/task.ts";
import { antiderivative } from "./antiderivative.ts";
import type { L2Projection } from "./l2-projection.ts";
import { integrateProducts } from "./products.ts";

/** How far the scheme's state may lie from the true one, as a share of its norm. */
const FURTHEST = 0.2;
const DIFFERENCE = 1e-5;

function refuseComplex(key: string): never {
  refuse(`needs a real ${key}, and loss or gain leave no such state; give it its own, as initial.stationary.${key}`);
}

function checkUndriven({ dispersion, boundary, source, mesh, schedule }: FieldProblem, plan: StationaryPlan): void {
  if (dispersion.im || !dispersion.re) refuse("needs a real dispersion other than 0");
  const [a, b] = mesh.domain;
  const isOn = (term: C.Expression, x = 0): boolean =>
    R.evaluator(C.parts(term))({ x, t: schedule.start }).some((part) => Math.abs(part) > 1e-14);
  if (boundary.walls.some(({ data }) => isOn(data))) refuse("needs boundary data that are zero at the start");
  const points = Array.from({ length: 99 }, (_, n) => a + (b - a) * ((n * Math.SQRT2 + 0.5) % 1));
  if (!plan.potential && !plan.nonlinearity && points.some((x) => isOn(source, x)))
    refuse("needs a source that is zero at the start, unless it has its own potential or nonlinearity, for a quench");
}

/** With d < 0 every term changes sign, and μ with them. A fitted mesh resolves V. */
function taskOf(workspace: Workspace, problem: FieldProblem, plan: StationaryPlan, isFitted: boolean): Task {
  const { dispersion, mesh, schedule } = problem;
  const potential = plan.potential ?? problem.potential;
  const nonlinearity = plan.nonlinearity ?? problem.nonlinearity;
  const sign = Math.sign(dispersion.re);
  const atStart = (term: R.Real): R.Real =>
    R.mul(R.constant(sign), R.substitute(term, "t", R.constant(schedule.start)));
  const s = R.variable("s");
  // As in the run, the part of V that varies in time goes with f.
  const [f, varying] = [nonlinearity.re, potential.varying.re].map(atStart);
  const shifted = (share: number): R.Real => R.substitute(f, "s", R.mul(s, R.constant(1 + share)));
  const program = new Program([
    R.sub(f, varying),
    R.div(R.sub(shifted(DIFFERENCE), shifted(-DIFFERENCE)), R.constant(DIFFERENCE)),
    R.sub(antiderivative(f, plan.mass / (mesh.domain[1] - mesh.domain[0])), R.mul(varying, s)),
    ...[nonlinearity.im, potential.varying.im].map(atStart),
  ]);

  const model: Model = {
    dispersion: Math.abs(dispersion.re),
    mass: plan.mass,
    potentialOn: (cells, rule) =>
      workspace.temporarily(() => {
        const entries = ((rule.degree + 1) * (rule.degree + 2)) / 2;
        const moments = new Float64Array(entries * cells.cells);
        if (C.isZero(potential.steady)) return moments;
        const address = workspace.reserve(16 * entries * (cells.cells + 1));
        const integrand = { f: potential.steady, time: schedule.start, path: "potential" };
        integrateProducts(
          workspace,
          integrand,
          { ...rule, schedule, modes: modesOfDegree(rule.degree), isFitted },
          cells,
          address,
        );
        return moments.map((_, n) => {
          const cell = Math.floor(n / entries);
          const at = address / 8 + 4 * ((cell >> 1) * entries + (n % entries)) + (cell & 1);
          return workspace.numbers[at + 2] ? refuseComplex("potential") : sign * workspace.numbers[at];
        });
      }),
    ratesAt: (x, density) =>
      workspace.temporarily(() => {
        const { address, register } = program.place(workspace);
        const rates = [0, 1, 2].map(() => new Float64Array(x.length));
        const [xs, ss] = [Register.X, Register.S].map(register);
        const outputs = [0, 1, 2, 3, 4].map((n) => register(Register.FirstOutput + n));
        for (let first = 0; first < x.length; first += REGISTER_LENGTH) {
          const count = Math.min(REGISTER_LENGTH, x.length - first);
          for (let n = 0; n < count + (count % 2); n++) {
            xs[n] = x[first + (n % count)];
            ss[n] = density[first + (n % count)] + SMALLEST_S;
          }
          workspace.core.evaluate(address, Math.ceil(count / 2));
          for (let n = 0; n < count; n++) {
            if (outputs[3][n] || outputs[4][n]) refuseComplex(outputs[3][n] ? "nonlinearity" : "potential");
            for (let own = 0; own < 3; own++) rates[own][first + n] = outputs[own][n];
          }
        }
        return rates;
      }),
  };
  return { problem, plan, model, potential: atStart(potential.steady.re), rate: R.sub(f, varying) };
}

const found = new WeakMap<StationaryPlan, ReturnType<typeof search>>();

/** The state itself, on a mesh of its own. */
export function trueState(
  workspace: Workspace,
  problem: FieldProblem,
  plan: StationaryPlan,
): { solution: Solution; warnings: Warning[] } {
  return once(found, plan, () => {
    checkUndriven(problem, plan);
    return search(taskOf(workspace, problem, plan, true));
  });
}

export interface SchemeState {
  coefficients: Float64Array;
  mu: number;
  /** ‖(H − μ)φ‖/‖φ‖ */
  residual: number;
  /** From the true state, as a share of its norm. */
  distance: number;
}

/** From the projection of the true state to the state that is stationary in the run's own scheme. */
export function schemeState(
  workspace: Workspace,
  problem: FieldProblem,
  plan: StationaryPlan,
  { mesh, fluxes, l2 }: { mesh: Mesh; fluxes: EdgeFluxes; l2: L2Projection },
): SchemeState {
  if (!fluxes.distinct.every(isConservative))
    throw new InputError("flux", "is not conservative, so no state is stationary in this scheme");
  checkMemory(mesh.cells * (problem.degree + 1) ** 2 * (fluxes.periodic ? 96 : 72));
  const equation = new Equation(
    taskOf(workspace, problem, plan, mesh.cells < problem.mesh.maxCells).model,
    mesh,
    fluxes,
    problem,
  );
  const projected = equation.convert(l2.coefficients, false);
  const missed = Math.max(l2.loss / l2.norm, Math.abs(equation.size(projected) - 1));
  const soft = Math.min(0.03, 1e-4 + Math.sqrt(missed));
  const state = missed < FURTHEST && converge(equation, equation.evaluate(projected), FURTHEST, 3 * missed, soft);
  if (!state) {
    const cause =
      missed < FURTHEST
        ? "the scheme has no state near it"
        : `the mesh misses ${brief(100 * Math.min(1, missed || 1), 2)}% of it`;
    refuse(`the state exists, but ${cause}; raise cells or degree, use the flux ipdg, or set tolerance`);
  }
  const { u, mu } = state;
  return {
    coefficients: equation.convert(u, true),
    mu: Math.sign(problem.dispersion.re) * mu,
    residual: equation.residual(state),
    distance: Math.hypot(l2.loss / l2.norm, equation.size(plus(u, -1, projected))),
  };
}
