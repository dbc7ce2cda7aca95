/** A snapshot, cut down to what the page draws. */
import { type Problem, project, type Snapshot } from "uwdg";
import { around, cellWidths, domainOf, NARROW, outline, type Range, survey } from "../src/formats/plots/outline.ts";

type Curve = ReturnType<typeof outline>;

export interface Frame extends Omit<Snapshot, "solution" | "fields"> {
  index: number;
  domain: Range;
  cells: number;
  degree: number;
  profile: Curve;
  /** Around the highest peak, once that has been too narrow to make out. */
  closeUp: Curve | null;
  /** Re V, where there is a potential. */
  potential: Float64Array | null;
  /** Of the cells, where the mesh moves. */
  widths: Float64Array | null;
}

const POINTS = 720;

/** The mean of Re V around each point, which shows a jump without ringing. */
async function potentialAt({ domain, parameters, potential }: Problem, start: number): Promise<Float64Array | null> {
  if (potential === undefined) return null;
  const { solution } = await project({
    domain,
    parameters,
    initial: potential,
    cells: POINTS,
    degree: 1,
    projection: "l2",
    time: { start },
  });
  return Float64Array.from({ length: POINTS }, (_, cell) => solution.coefficients[4 * cell]);
}

export async function frameOf(problem: Problem, snapshot: Snapshot, previous: Frame | undefined): Promise<Frame> {
  const { time, solution, invariants, observables, attempt } = snapshot;
  const domain = domainOf(solution);
  const { peak } = survey(solution);
  const isNarrow = !!previous?.closeUp || peak.width < NARROW * (domain[1] - domain[0]);
  // The zoom changes in steps, so that a peak is seen to narrow.
  const reach = 4 ** Math.ceil(Math.log2(2 * peak.width) / 2);
  const keepsPotential = previous && !/(?<![a-z_])t\b/i.test(String(problem.potential));
  return {
    index: previous ? previous.index + 1 : 0,
    time,
    invariants,
    observables,
    attempt,
    domain,
    cells: solution.edges.length - 1,
    degree: solution.degree,
    profile: outline(solution, domain, POINTS),
    closeUp: isNarrow ? outline(solution, around(solution, peak, reach), POINTS / 2) : null,
    potential: keepsPotential ? previous.potential : await potentialAt(problem, time),
    widths: problem.tolerance === undefined ? null : cellWidths(solution, domain, POINTS),
  };
}
