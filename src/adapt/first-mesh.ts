/** The mesh that a run with a tolerance starts on: from the coarsest, refined for the initial data and the terms. */
import { initialField } from "../discrete/initial-data.ts";
import { l2Projection } from "../discrete/l2-projection.ts";
import { trueState } from "../discrete/stationary-data.ts";
import type { Field } from "../kernel/field.ts";
import type { Workspace } from "../kernel/workspace.ts";
import type { Aim } from "../problem/aim.ts";
import { evaluator } from "../problem/expression/real.ts";
import { Scanner } from "../problem/features/scanner.ts";
import { type FieldProblem, fieldsOf, type Problem } from "../problem/problem.ts";
import { buildMesh, intervalOf, type Mesh } from "../space/mesh.ts";
import { CellTree } from "./cell-tree.ts";
import { allowedLoss, amplification, needing, smallestWidth, wishesToSplit } from "./marking.ts";
import { Pins } from "./pins.ts";

/** Data that can only be sampled are looked at on this many cells at least. */
const CELLS_FOR_A_LOOK = 256;
/** Of the solution's own needs, since the first mesh should last a while. */
const MARGIN = 4;
/** A list of so many is read faster than the next one is found. */
const FEW_BREAKS = 1000;

/** The coarsest mesh, with an edge on each break. An edge that rounding alone sets apart from another is the same. */
function rootsWith(breaks: number[], problem: Problem, mostCells: number): Float64Array {
  const { edges } = buildMesh(problem.mesh);
  const smallest = smallestWidth(problem);
  const added = breaks
    .sort((a, b) => a - b)
    .filter((x, n) => {
      const cell = intervalOf(edges, x);
      return Math.min(x - edges[cell], edges[cell + 1] - x, n ? x - breaks[n - 1] : Infinity) > smallest;
    });
  return Float64Array.from([...edges, ...added.slice(0, Math.max(0, mostCells + 1 - edges.length))]).sort();
}

/** How many intervals of a table of data lie in a cell. */
function intervalsIn(points: Float64Array, { edges }: Mesh, cell: number): number {
  const place = (x: number): number => {
    const n = intervalOf(points, x);
    return n + (x - points[n]) / (points[n + 1] - points[n]);
  };
  return place(edges[cell + 1]) - place(edges[cell]);
}

/** What is known of the initial data before they are sampled on cells. */
interface Survey {
  breaks: number[];
  /** The largest |u|, or 0 if only samples can tell. */
  size: number;
  /** The cells in which something may hide between the samples. */
  tooWide(mesh: Mesh): number[];
  /** Whether the data hold no finer detail. */
  isFineEnough(mesh: Mesh, cell: number): boolean;
}

function cellsWhere(holds: (mesh: Mesh, cell: number) => boolean): Survey["tooWide"] {
  return (mesh) => [...mesh.edges.keys()].filter((cell) => cell < mesh.cells && holds(mesh, cell));
}

function survey(workspace: Workspace, problem: FieldProblem, { tolerance, maxCells }: Aim): Survey {
  const { initial, schedule, degree } = problem;
  const { domain } = problem.mesh;
  const nothing = { breaks: [], size: 0, isFineEnough: () => false };
  if (initial.kind === "stationary") {
    const { edges } = trueState(workspace, problem, initial).solution;
    return { ...nothing, tooWide: cellsWhere((mesh, cell) => intervalsIn(edges, mesh, cell) > 3) };
  }
  if (initial.kind !== "formula") {
    const [points, perInterval] = initial.kind === "samples" ? [initial.x, 1] : [initial.edges, degree];
    return {
      ...nothing,
      tooWide: cellsWhere((mesh, cell) => perInterval * intervalsIn(points, mesh, cell) > 3 * degree),
      // A local interpolant has kinks at the samples, which are no detail of the data. Fourier's has none.
      isFineEnough: (mesh, cell) =>
        !(initial.kind === "samples" && initial.interpolation === "fourier") &&
        perInterval * intervalsIn(points, mesh, cell) < degree / 2,
    };
  }
  const scanner = new Scanner(initial.value, { along: "x", across: { t: [schedule.start, schedule.start] } });
  const found = scanner.breaks(...domain, maxCells / 4);
  const all = found.length < Math.min(FEW_BREAKS, maxCells / 4) && !scanner.gaveUp ? found : undefined;
  const breaks = found.map(({ at }) => at);
  if (scanner.isOpaque)
    return {
      ...nothing,
      breaks,
      tooWide: cellsWhere((mesh, cell) => mesh.width(cell) * CELLS_FOR_A_LOOK > 1.5 * mesh.length),
    };
  const largest = scanner.largest(...domain);
  const size = largest < Infinity ? largest : 0;
  const sight = [degree + 20, tolerance * size] as const;
  const tooWide = ({ edges, cells }: Mesh): number[] =>
    scanner
      .unresolvedCells(edges, ...sight, cells, all)
      .filter((cell) => !scanner.isSeen(edges[cell], edges[cell + 1], ...sight));
  return { ...nothing, breaks, size, tooWide };
}

/** Each cell's squared loss of a field's data, over what is allowed. */
function needsOfData(data: Field, known: Survey, problem: FieldProblem, { tolerance }: Aim, mesh: Mesh): Float64Array {
  const { losses, norm, peak } = l2Projection(data, mesh, problem.degree, false, problem.radial);
  const allowed = allowedLoss(tolerance, norm ** 2, mesh.cells) / MARGIN;
  const { start, end } = problem.schedule;
  const f = evaluator([problem.nonlinearity.re]);
  const [high, low] = [peak, peak / 2].map((s) => f({ s, x: mesh.centre(0), t: start })[0]);
  const weightOf = (cell: number): number =>
    amplification(problem, Math.abs(2 * (high - low)) || 0, Math.abs(end - start), mesh.width(cell)) ** 2;
  return losses.map((loss, cell) => (known.isFineEnough(mesh, cell) ? 0 : (weightOf(cell) * loss) / allowed));
}

export function firstTree(workspace: Workspace, problem: Problem, aim: Aim): CellTree {
  const { tolerance, maxCells } = aim;
  const fields = fieldsOf(problem).map((field) => ({ field, known: survey(workspace, field, aim) }));
  const pins = new Pins(problem, tolerance, Math.max(...fields.map(({ known }) => known.size ** 2)));
  const smallest = smallestWidth(problem);
  const breaks = [...pins.breaks(maxCells / 4), ...fields.flatMap(({ known }) => known.breaks)];
  let tree = new CellTree(rootsWith(breaks, problem, maxCells / 2), problem.boundary.isPeriodic);
  const refine = (needsOn: (mesh: Mesh) => ArrayLike<number>): void => {
    for (let before: CellTree | undefined; tree !== before; ) {
      before = tree;
      tree = tree.changed(wishesToSplit(needsOn(tree.mesh), tree.mesh, smallest, maxCells), maxCells);
    }
  };

  for (const { field, known } of fields) {
    const data = initialField(workspace, field);
    const byLosses = (mesh: Mesh): Float64Array => needsOfData(data, known, field, aim, mesh);
    // What the samples of a formula show is cheap to follow, and leaves less to search for what they miss.
    if (known.size) refine(byLosses);
    const seen = tree;
    refine((mesh) => needing(known.tooWide(mesh), mesh));
    if (tree !== seen || !known.size) refine(byLosses);
  }
  refine((mesh) => needing(pins.cellsToSplit(mesh, false), mesh));
  return tree;
}
