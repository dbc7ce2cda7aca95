/** Warnings of terms that the mesh cannot follow. */
import { type Landmark, scannerOf, termsOfPlace } from "../discrete/landscape.ts";
import { roughCells } from "../discrete/rough-cells.ts";
import { brief, type Warning } from "../errors.ts";
import { parts } from "../problem/expression/complex.ts";
import { evaluator } from "../problem/expression/real.ts";
import type { Scanner } from "../problem/features/scanner.ts";
import type { Problem } from "../problem/problem.ts";
import { intervalOf, type Mesh } from "../space/mesh.ts";

const SUSPECTS = 64;
/** The shares of the run at which a term that varies is examined. */
const MOMENTS = [0, 0.382, 0.764, 1];

/** The solution decays into a wall of height V over √(d/V). A cell much wider than that times k² acts as another wall. */
function highWall(
  problem: Problem,
  mesh: Mesh,
  { term, field: { dispersion } }: Landmark,
  scanner: Scanner,
): string | undefined {
  const { degree, schedule } = problem;
  const valueAt = evaluator(parts(term));
  const d = Math.hypot(dispersion.re, dispersion.im);
  for (const { at, isJump } of d ? scanner.breaks(...problem.mesh.domain, SUSPECTS) : []) {
    const sides = [-1, 1].map((side) => at + side * 1e-9 * mesh.length);
    const [left, right] = sides.map((x) => valueAt({ x, t: schedule.start }));
    const depth = Math.sqrt(d / Math.hypot(left[0] - right[0], left[1] - right[1]));
    const width = mesh.width(intervalOf(mesh.edges, sides[Number(right[0] - right[1] > left[0] - left[1])]));
    if (isJump && width > 0.35 * (degree + 1) ** 2 * depth)
      return `has a wall at x = ${brief(at)} that is too high for the flux on cells ${brief(width, 2)} wide; make those beside it about ${brief(depth * degree, 1)} wide, or set tolerance`;
  }
}

function faultOf(problem: Problem, mesh: Mesh, landmark: Landmark, peak: number): string | undefined {
  const { schedule, tolerance } = problem;
  const { start, end } = schedule;
  const whole = scannerOf(landmark, [start, end], peak);
  if (whole.hasMovingJump)
    return "has a jump that moves through the cells, so the error may be large; smooth it, as with tanh";
  if (mesh.cells < problem.mesh.maxCells) return;
  const remedy = tolerance ? "raise mesh.maxCells" : "set tolerance";
  for (const share of landmark.isSteady ? [0] : MOMENTS) {
    const time = start + share * (end - start);
    const [rough] = roughCells(
      landmark.isSteady ? whole : scannerOf(landmark, [time, time], peak),
      problem,
      mesh,
      SUSPECTS,
    );
    if (!rough) continue;
    return rough.jump === null
      ? `has a feature near x = ${brief(mesh.centre(rough.cell), 4)} that falls between the Gauss points; refine the mesh there, or ${remedy}`
      : `jumps at x = ${brief(rough.jump)}, inside a cell; add that point to mesh.breaks, or ${remedy}`;
  }
  return landmark.term === landmark.field.potential.steady ? highWall(problem, mesh, landmark, whole) : undefined;
}

/** `peak` is a typical largest |u|². */
export function termWarnings(problem: Problem, mesh: Mesh, peak: number): Warning[] {
  return termsOfPlace(problem).flatMap((landmark) => {
    const fault = faultOf(problem, mesh, landmark, peak);
    return fault ? { code: "unresolved-term", message: `${landmark.name} ${fault}` } : [];
  });
}
