/** What the page draws of a problem, and of each of its snapshots. */
import type { FluxAnalysis, Snapshot, Solution } from "uwdg";
import { around, cellWidths, isReal, NARROW, outline, type Range, survey } from "../src/formats/plots/outline.ts";
import { evenPoints, type PotentialCurve, potentialCurves } from "../src/formats/plots/potential.ts";
import type { FieldPlan } from "../src/problem/field.ts";
import type { Problem } from "../src/problem/problem.ts";
import { toleranceOf } from "../src/solver/finer.ts";

export type Curve = ReturnType<typeof outline>;

/** Of a fixed mesh, or else why there is none. */
export type Theory = { scheme: string; analysis: FluxAnalysis } | string;

/** What is known before the run. */
export interface Stage {
  /** The user's names for the variables. */
  x: string;
  t: string;
  domain: Range;
  isRadial: boolean;
  start: number;
  end: number;
  /** Of the frames, in the order of the run. */
  times: number[];
  theory: Theory;
}

export interface FieldFrame {
  name: string;
  /** Without its methods, which do not leave the worker. */
  solution: Pick<Solution, "degree" | "edges" | "coefficients">;
  profile: Curve;
  /** A real field that follows the others is drawn with its sign, and not by its modulus. */
  isSigned: boolean;
  /** Around the highest peak, once that has been too narrow to make out. */
  closeUp: Curve | null;
}

export interface Frame extends Pick<Snapshot, "time" | "invariants" | "observables" | "attempt"> {
  index: number;
  fields: FieldFrame[];
  /** At the points `columnsOf` the domain, as the profiles are. */
  potentials: PotentialCurve[];
  /** Of the cells, where the mesh moves. */
  widths: Float64Array | null;
}

const COLUMNS = 720;

export const columnsOf = (domain: Range): number[] => evenPoints(domain, COLUMNS);

function fieldFrame(
  { name, evolves }: FieldPlan,
  solution: Solution,
  domain: Range,
  previous?: FieldFrame,
): FieldFrame {
  const { peak } = survey(solution);
  const isNarrow = !!previous?.closeUp || peak.width < NARROW * (domain[1] - domain[0]);
  // The zoom changes in steps, so that a peak is seen to narrow.
  const reach = 4 ** Math.ceil(Math.log2(2 * peak.width) / 2);
  const closeUp = isNarrow ? outline(solution, around(solution, peak, reach), COLUMNS / 2) : null;
  const isSigned = previous?.isSigned ?? (!evolves && isReal(solution));
  return { name, solution, isSigned, profile: outline(solution, domain, COLUMNS), closeUp };
}

export function frameOf(problem: Problem, snapshot: Snapshot, previous: Frame | undefined): Frame {
  const { time, solution, fields, invariants, observables, attempt } = snapshot;
  const domain: Range = [...problem.mesh.domain];
  const potentials = problem.fields.flatMap((field) =>
    potentialCurves(field, columnsOf(domain), time, !!problem.radial).map(({ label, values }) => ({
      label: problem.fields.length > 1 ? `${label} of ${field.name}` : label,
      values,
    })),
  );
  return {
    index: previous ? previous.index + 1 : 0,
    time,
    invariants,
    observables,
    attempt,
    fields: problem.fields.map((field, n) =>
      fieldFrame(field, fields[field.name].solution, domain, previous?.fields[n]),
    ),
    potentials,
    widths: toleranceOf(problem) ? cellWidths(solution, domain, COLUMNS) : null,
  };
}
