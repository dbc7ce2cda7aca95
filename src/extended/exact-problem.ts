/** A problem compiled a second time, with constants of about 31 digits. Every choice is still made from the one in doubles. */
import { realConstant } from "../problem/expression/compile.ts";
import { type Expression, ZERO } from "../problem/expression/complex.ts";
import type { NumberInput } from "../problem/input.ts";
import { leadOf, type PosedField, type Problem, resolveProblem } from "../problem/problem.ts";
import type { Complex } from "./complex.ts";
import { exactConstant, exactly, valueAt } from "./expressions.ts";
import type { Wide } from "./wide.ts";

export interface ExactProblem extends Pick<PosedField, "nonlinearity" | "potential" | "source" | "boundary" | "exact"> {
  flux: Problem["flux"];
  initial: Expression;
  dispersion: Complex;
  /** The places and the times that the problem names, by the doubles that stand for them. */
  places: ReadonlyMap<number, Wide>;
  times: ReadonlyMap<number, Wide>;
}

export function exactProblem({ input, parameters }: Problem): ExactProblem {
  const { domain, mesh = {}, time = {}, snapshots } = input;
  // Snapshots and the list of edges are checked against ends that may now round otherwise.
  const exact = leadOf(exactly(() => resolveProblem({ ...input, snapshots: 1, mesh: {} }, false)));
  const named = (inputs: (NumberInput | undefined)[]): Map<number, Wide> =>
    new Map(
      inputs
        .filter((each) => each !== undefined)
        .map((each) => [realConstant(each, "", parameters), exactConstant(each, exact.problem.parameters)]),
    );
  return {
    ...exact,
    flux: exact.problem.flux,
    initial: (exact.initial as { value: Expression }).value,
    dispersion: valueAt(exact.derivatives[0]?.outer ?? ZERO, {}),
    places: named([...(mesh.edges ?? []), ...(mesh.breaks ?? []), ...domain]),
    times: named([...(Array.isArray(snapshots) ? snapshots : []), ...(time.breaks ?? []), time.start, time.end]),
  };
}
