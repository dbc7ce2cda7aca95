/**
 * How much of one field's error passes into another. No field can be more accurate than what it is fed, however weak it is.
 *
 * An error δ in field j has the wavenumber k of the mesh, and drives field i at a rate R_ij δ. That adds up for a time 1/ω, with ω
 * the largest of: the two fields' frequencies at k, the frequency √(R_ij R_ji) at which they trade, and one over the run's length.
 */
import { Vector } from "../../assembly/abi.ts";
import { abs } from "../problem/expression/complex.ts";
import { evaluator } from "../problem/expression/real.ts";
import { effectiveDispersion, type FieldPlan } from "../problem/field.ts";
import type { Problem } from "../problem/problem.ts";
import { type Discretisation, SCRATCH } from "./discretisation.ts";
import type { FieldSpace } from "./field-space.ts";

/** The probe's size beside the solution's: small enough to act linearly, and far above rounding. */
const PROBE_SHARE = 1e-6;

/** E of each field that evolves, and the value of each follower. */
function responses(space: Discretisation, source: number, time: number): Float64Array[] {
  space.applyExplicit(SCRATCH[0], source, time);
  space.follow(source, time);
  return space.allFields.map(({ layout, input }) => layout.read(input.role === "field" ? SCRATCH[0] : Vector.Current));
}

/** R_ij for one j, from a probe that has every wavelength, and the same norm in each cell as the errors of a mesh have. */
function ratesFrom(space: Discretisation, driver: FieldSpace, undisturbed: Float64Array[], time: number): number[] {
  const { mesh, problem } = space;
  const widthAt = (n: number): number => mesh.width(Math.floor(n / (2 * (problem.degree + 1))));
  const normOf = (values: Float64Array): number => Math.sqrt(values.reduce((sum, c, n) => sum + widthAt(n) * c * c, 0));
  const values = driver.layout.read(Vector.Current);
  const size = PROBE_SHARE * (normOf(values) || Math.sqrt(space.product(Vector.Current, Vector.Current)) || 1);
  const probe = values.map((_, n) => size * Math.cos(n * n) * Math.sqrt(2 / (values.length * widthAt(n))));
  space.combine(SCRATCH[1], 1, Vector.Current);
  driver.layout.write(
    SCRATCH[1],
    values.map((c, n) => c + probe[n]),
  );
  return responses(space, SCRATCH[1], time).map(
    (response, i) => normOf(response.map((c, n) => c - undisturbed[i][n])) / size || 0,
  );
}

/** A detuning is a frequency too: the least |V| at a few points. */
function leastPotential({ potential }: FieldPlan, { mesh }: Problem, t: number): number {
  const [a, b] = mesh.domain;
  const sizeAt = evaluator([abs(potential.steady)]);
  return Math.min(...[0.1, 0.3, 0.5, 0.7, 0.9].map((share) => sizeAt({ x: a + share * (b - a), t })[0])) || 0;
}

/** [i][j]: what field i gets of an error of unit norm in field j, near the solution that the discretisation holds. */
export function errorFeeds(space: Discretisation, time: number): number[][] {
  const { allFields, problem, inside } = space;
  const { coupling, followers } = space.compiled.inputs.chains;
  if (allFields.length === 1 || !(coupling.length || followers.length)) return [];
  const undisturbed = responses(space, Vector.Current, time);
  const columns = allFields.map((driver) =>
    driver.input.role === "field" ? ratesFrom(space, driver, undisturbed, time) : allFields.map(() => 0),
  );
  const wavenumber = problem.degree / inside.smallest;
  const slowest = 1 / Math.abs(problem.schedule.end - problem.schedule.start);
  const frequencies = allFields.map(({ input }, i) =>
    Math.max(
      effectiveDispersion(input.plan, wavenumber) * wavenumber ** 2,
      leastPotential(input.plan, problem, time),
      ...columns.map((column, j) => (j === i ? slowest : Math.sqrt(column[i] * columns[i][j]))),
    ),
  );
  return allFields.map(({ input }, i) =>
    columns.map((column, j) => {
      if (i === j) return 0;
      return input.role === "field" ? column[i] / Math.max(frequencies[i], frequencies[j]) : column[i];
    }),
  );
}
