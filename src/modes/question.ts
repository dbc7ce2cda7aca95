/** What is asked: a problem with its terms frozen at `time.start`, and which of its modes are wanted. */
import { slopesOf } from "../diagnostics/growth/local-terms.ts";
import { traitsOf } from "../discrete/traits.ts";
import type { Complex } from "../eigen/numbers.ts";
import { brief, InputError } from "../errors.ts";
import { copied } from "../problem/arguments.ts";
import { inputsOf } from "../problem/equation/system.ts";
import { complexExpression } from "../problem/expression/compile.ts";
import * as C from "../problem/expression/complex.ts";
import * as R from "../problem/expression/real.ts";
import { vanishes } from "../problem/expression/zero-test.ts";
import type { FieldPlan } from "../problem/field.ts";
import type { ProblemInput } from "../problem/input.ts";
import { LIMITS } from "../problem/limits.ts";
import { wholeNumber } from "../problem/numbers.ts";
import { withoutData } from "../problem/override.ts";
import { fieldsOf, PENALTY_FLUX, type Problem, resolveProblem } from "../problem/problem.ts";
import { checkShape } from "../problem/schema.ts";
import { loadProblem } from "../solver/load.ts";
import type { ModesOptions } from "./result.ts";

export interface Question {
  problem: Problem;
  isLinear: boolean;
  /** Whether a mode has a partner b, as it does wherever the equation of a disturbance may read its conjugate. */
  isPaired: boolean;
  count: number;
  near: Complex | null;
  verify: boolean;
}

/** A mesh that resolves n modes has at least this many times n unknowns. */
export const UNKNOWNS_PER_MODE = 3;

function frozenAt(problem: Problem, time: number): Problem {
  const at = (z: C.Expression): C.Expression =>
    C.dependsOn(z, "t") ? C.substitute(z, (name) => (name === "t" ? R.constant(time) : undefined)) : z;
  const frozen = (field: FieldPlan): FieldPlan => ({
    ...field,
    derivatives: field.derivatives.map((term) => ({ ...term, outer: at(term.outer), inner: at(term.inner) })),
    nonlinearity: at(field.nonlinearity),
    potential: { steady: at(C.add(field.potential.steady, field.potential.varying)), varying: C.ZERO },
    source: at(field.source),
    coupling: at(field.coupling),
  });
  const auxiliaries = problem.auxiliaries.map(({ kind, of }) => ({ kind, of: at(of) }));
  return { ...problem, fields: problem.fields.map(frozen), auxiliaries };
}

/** The mesh weighs errors against the length of a run. That is taken as the time in which the last mode of a plain box turns. */
function withDuration(problem: Problem, count: number): Problem {
  const { schedule, mesh } = problem;
  const frequency = traitsOf(problem).frequencyOf((Math.PI * count) / (mesh.domain[1] - mesh.domain[0]));
  return { ...problem, schedule: { ...schedule, end: schedule.start + 1 / (frequency || 1) } };
}

function nearOf(near: ModesOptions["near"], { parameters }: Problem): Complex | null {
  if (near === undefined) return null;
  const [re, im] =
    typeof near === "object"
      ? [near.re, near.im]
      : C.parts(complexExpression(near, { path: "near", variables: [], parameters })).map(R.constantValue);
  if (typeof re === "number" && typeof im === "number" && Math.hypot(re, im) < 1e100) return { re, im };
  throw new InputError("near", "expected a finite complex number");
}

function checkCount({ problem, count, isPaired }: Question): void {
  const { mesh, degree, tolerance, fields } = problem;
  const perCell = fieldsOf(problem).length * (degree + 1);
  const most = Math.floor((perCell * mesh.maxCells) / (tolerance ? UNKNOWNS_PER_MODE : 1));
  if (count > most) {
    const cells = `${mesh.maxCells} cell${mesh.maxCells > 1 ? "s" : ""} of degree ${degree}`;
    const remedy = tolerance ? "mesh.maxCells" : "cells or degree";
    throw new InputError(
      "count",
      `is ${count}, but ${cells} can give only ${most} modes; raise ${remedy}`,
      "limit-exceeded",
    );
  }
  // Each mode is kept as a vector and as functions, and a mesh that holds them well is some times larger than the least.
  const cells = Math.max(mesh.cells, tolerance ? (2 * UNKNOWNS_PER_MODE * count) / perCell : 0);
  const bytes = 32 * count * cells * fields.length * (degree + 1) * (isPaired ? 2 : 1);
  if (bytes <= LIMITS.memoryBytes) return;
  const reason = `${count} modes need ${brief(bytes / 1e9, 3)} GB of memory; the limit is ${LIMITS.memoryBytes / 1e9} GB`;
  throw new InputError("count", `${reason}. Ask for fewer at a time, with near`, "limit-exceeded");
}

/** Without what only a run needs. */
function timeless({ snapshots: _, time, ...rest }: ProblemInput): ProblemInput {
  if (rest.precision === "extended") throw new InputError("precision", "modes are found in double precision only");
  return { ...rest, time: { start: time?.start ?? 0 } };
}

/** The problem as `modes` checks it, with zero for its data. */
export function resolveForModes(input: ProblemInput): Problem {
  checkShape(input);
  return resolveProblem(withoutData(timeless(input)), false);
}

export async function questionOf(given: ProblemInput, options: ModesOptions): Promise<Question> {
  const copy = copied(given);
  const blank = resolveForModes(copy);
  const input = timeless(copy);
  const { start } = blank.schedule;
  const { direct, conjugate } = slopesOf(frozenAt(blank, start));
  const isLinear = !inputsOf([...direct, ...conjugate].flatMap(C.parts)).length;
  if (!isLinear && input.initial === undefined && input.exact === undefined)
    throw new InputError(
      "initial",
      "the equation is nonlinear, so its modes are the disturbances of a state; give one, such as {stationary: {mass: 1}}",
      "missing-key",
    );
  const region = { domain: blank.mesh.domain, start, end: start };
  const isPaired = !isLinear || !conjugate.flatMap(C.parts).every((part) => vanishes(part, region));
  const loaded = frozenAt(isLinear ? blank : await loadProblem(input, false), start);
  const count = wholeNumber(options.count ?? 6, "count", 1, LIMITS.cells);
  // A tolerance asks for the equation's modes, and the penalty flux has no spurious ones among them.
  const problem = {
    ...withDuration(loaded, count),
    ...(loaded.tolerance && { ...PENALTY_FLUX, projection: "l2" as const }),
  };
  const question = {
    problem,
    isLinear,
    isPaired,
    count,
    near: nearOf(options.near, problem),
    verify: options.verify ?? !!problem.tolerance,
  };
  checkCount(question);
  return question;
}
