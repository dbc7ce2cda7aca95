/** Ends a run on a moving mesh that gets nowhere, where the equation shows why. A run that is only long goes on. */
import { brief } from "../errors.ts";
import { inputsOf } from "../problem/equation/system.ts";
import * as C from "../problem/expression/complex.ts";
import * as R from "../problem/expression/real.ts";
import type { FieldPlan } from "../problem/field.ts";
import type { Problem } from "../problem/problem.ts";
import type { Mesh } from "../space/mesh.ts";
import type { Evolution } from "../steps/evolution.ts";

/** The pace is taken over so many steps. A run crawls if it would need `most` more at that pace. */
const STEPS = { window: 500, most: 1e7 };
/** Only a singularity draws cells as narrow as this share of the domain. */
const NARROW = 1e-6;
/** At a pole, the potential is `rise` times what it is `widths` cells away on either side. */
const POLE = { rise: 10, widths: 1000 };
/** Refinement has run away if the narrowest cell shrinks so many times within so many steps. */
const RUNAWAY = { shrinkage: 1000, steps: 50 };

/** For V = c d/x² at the centre, u goes like x^m, and u/x^m solves the equation without the pole in 2m more dimensions. */
function withoutPole({ dispersion }: FieldPlan, radial: number, potentialAt: (x: number) => number, x: number): string {
  const [c, further] = [x, 10 * x].map((r) => (r * r * potentialAt(r)) / dispersion.re);
  const power = (2 - radial + Math.sqrt((radial - 2) ** 2 + 4 * c)) / 2;
  if (!(Math.abs(c - further) < 1e-3 * Math.abs(c) && Number.isFinite(power))) return "";
  return `solve for the field over x^${brief(power, 6)}, which has no pole with radial: ${brief(radial + 2 * power, 6)}; or `;
}

/** The pole of a potential that the narrowest cells crowd around, and what to do about it. */
function poleInWords({ fields, radial, mesh: { domain } }: Problem, mesh: Mesh, t: number): string | null {
  const narrowest = [...mesh.edges.keys()].filter((n) => n < mesh.cells && mesh.width(n) < 4.5 * mesh.smallest);
  for (const field of fields) {
    const evaluate = R.evaluator(C.parts(C.add(field.potential.steady, field.potential.varying)));
    const size = (x: number): number => (x < domain[0] || x > domain[1] ? 0 : Math.hypot(...evaluate({ x, t })));
    const cell = narrowest.reduce((best, n) => (size(mesh.centre(n)) > size(mesh.centre(best)) ? n : best));
    const [x, width] = [mesh.centre(cell), mesh.width(cell)];
    if (!(size(x) > POLE.rise * Math.max(size(x - POLE.widths * width), size(x + POLE.widths * width)))) continue;
    const place = Math.abs(x) < width ? 0 : x;
    const cure = radial && !place ? withoutPole(field, radial, (r) => evaluate({ x: r, t })[0], x) : "";
    const name = fields.length > 1 ? `The potential of ${field.name}` : "The potential";
    return `${name} has a pole at x = ${brief(place)}, where cells of width ${brief(width, 2)} still miss the solution: ${cure}round off the pole, and the data there`;
  }
  return null;
}

/** How many derivatives an expression takes of the fields that evolve, less those that a follower's solve gives back. */
function orderOf(expression: C.Expression, problem: Problem): number {
  const { fields, auxiliaries } = problem;
  const orders = inputsOf(C.parts(expression)).map((n) => {
    if (n >= fields.length) {
      const { kind, of } = auxiliaries[n - fields.length];
      return kind === "derivative" ? 1 + orderOf(of, problem) : -Infinity;
    }
    const { evolves, coupling, derivatives } = fields[n];
    return evolves ? 0 : orderOf(coupling, problem) - Math.max(0, ...derivatives.map(({ order }) => order));
  });
  return Math.max(-Infinity, ...orders);
}

/** Outside a field's own operator, a second derivative magnifies the jumps at old edges, and the more the finer the mesh. */
function secondDerivativeInWords(problem: Problem): string | null {
  const field = problem.fields.find(({ evolves, coupling }) => evolves && orderOf(coupling, problem) > 1);
  if (!field) return null;
  return `The equation of ${field.name} takes the slope of a slope through a field that follows, and finer cells only magnify its error. Let that field evolve, as w_t = v_x does for w = u_x and u_t = v; or write a field's second derivative in its own equation; or give cells instead of tolerance`;
}

export class StallMonitor {
  private readonly evolution: Evolution;
  private readonly secondDerivative: string | null;
  /** Where the present windows began. */
  private pace?: { steps: number; time: number };
  private cells?: { steps: number; smallest: number };

  constructor(evolution: Evolution) {
    this.evolution = evolution;
    this.secondDerivative = secondDerivativeInWords(evolution.space.problem);
  }

  /** After each attempt at a step towards `stop`. */
  look(stop: number): void {
    this.checkRefinement();
    this.checkPace(stop);
  }

  private checkRefinement(): void {
    if (!this.secondDerivative) return;
    const { steps } = this.evolution.state;
    const { smallest } = this.evolution.space.mesh;
    if (!this.cells || steps - this.cells.steps >= RUNAWAY.steps) this.cells = { steps, smallest };
    if (smallest * RUNAWAY.shrinkage < this.cells.smallest)
      this.evolution.fail("step-too-small", "the cells and the step shrink without end", this.secondDerivative);
  }

  private checkPace(stop: number): void {
    const { space, state } = this.evolution;
    const { steps, time } = state;
    const last = this.pace;
    if (last && steps - last.steps < STEPS.window) return;
    this.pace = { steps, time };
    if (!last || this.evolution.fixedStep || space.mesh.smallest > NARROW * space.inside.length) return;
    const step = Math.abs(time - last.time) / (steps - last.steps);
    const { end, direction } = space.problem.schedule;
    if (Math.max(direction * (end - time), Math.abs(stop - time)) < STEPS.most * step) return;
    const pole = poleInWords(space.problem, space.mesh, time);
    if (pole) this.evolution.fail("step-too-small", `the step stays near ${brief(step, 1)}`, pole);
  }
}
