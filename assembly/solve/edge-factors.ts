/**
 * Factors the system x_j = Φ_j (g_j + the response of the two cells at edge j) into the recurrences
 *
 *     y_j = C_j g_j + R_j y_{j+1},     x_j = y_j + L_j x_{j−1}.
 *
 * No pivoting between edges is needed: cutting the mesh anywhere leaves a dissipative operator if the flux is stable.
 * Until its factors replace it, an edge's table holds the two-port of the cell on its left.
 */
import { Grid, System } from "../records";
import { EdgeMatrix, edgeTable, matrixOf } from "./edge-table";
import {
  copy,
  feedBack,
  largest,
  MATRIX,
  multiply,
  setScalar,
  storeForSweeps,
  subtractFromIdentity,
  sum,
} from "./small-matrix";
import { Coupling, fluxMatrix, part } from "./two-port";

/** Enough to span 2¹²⁸ cells. */
const MAX_DOUBLINGS: i32 = 128;

/** The matrices in the scratch space. */
enum Work {
  Gain = 0,
  FromRight = 1,
  FromLeft = 2,
  /** The response of everything to the right of an edge. */
  Ahead = 3,
  /** `LeftFromRight` of the cell to the right of an edge. */
  Across = 4,
  Flux = 5,
  First = 6,
  Second = 7,
  /** Two two-ports. */
  Run = 8,
  Twin = 13,
}

let scratch: usize = 0;

/** @inline */
function work(name: Work): usize {
  return scratch + name * MATRIX;
}

/** C, R and L of the edge after the cells `left`. */
function factorEdge(grid: Grid, edge: i32, left: usize, ahead: usize, across: usize): void {
  fluxMatrix(work(Work.Gain), grid, edge);
  sum(work(Work.First), ahead, part(left, Coupling.RightFromRight, grid.unknowns));
  multiply(work(Work.Second), work(Work.Gain), work(Work.First));
  feedBack(work(Work.Second), work(Work.Gain));
  multiply(work(Work.FromRight), work(Work.Gain), across);
  multiply(work(Work.FromLeft), work(Work.Gain), part(left, Coupling.RightFromLeft, grid.unknowns));
}

/** out = base + a b */
function addTimes(out: usize, base: usize, a: usize, b: usize): void {
  multiply(work(Work.First), a, b);
  sum(out, base, work(Work.First));
}

/** Extends a run of cells by another, and eliminates the edge between them. */
function join(grid: Grid, run: usize, edge: i32, right: usize): void {
  const size = grid.unknowns;
  const leftFromLeft = part(run, Coupling.LeftFromLeft, size);
  const leftFromRight = part(run, Coupling.LeftFromRight, size);
  const onwards = part(right, Coupling.RightFromLeft, size);
  factorEdge(grid, edge, run, part(right, Coupling.LeftFromLeft, size), part(right, Coupling.LeftFromRight, size));
  addTimes(leftFromLeft, leftFromLeft, leftFromRight, work(Work.FromLeft));
  multiply(work(Work.First), leftFromRight, work(Work.FromRight));
  copy(leftFromRight, work(Work.First));
  multiply(part(run, Coupling.RightFromLeft, size), onwards, work(Work.FromLeft));
  addTimes(
    part(run, Coupling.RightFromRight, size),
    part(right, Coupling.RightFromRight, size),
    onwards,
    work(Work.FromRight),
  );
}

/** How strongly one end of a run feels its own echo from the other. */
function couplingOf(grid: Grid, run: usize): f64 {
  const size = grid.unknowns;
  return largest(part(run, Coupling.LeftFromRight, size)) * largest(part(run, Coupling.RightFromLeft, size));
}

/**
 * Sets Ahead to the response at edge 0 of the mesh repeated without end to the right. Starting elimination from it makes
 * the factors periodic. The run grows cell by cell, then by doubling, until its two ends no longer feel each other.
 */
function respondPeriodically(grid: Grid, system: System, period: i32): void {
  const run = work(Work.Run);
  memory.copy(run, edgeTable(system, 1), part(0, Coupling.Steady, grid.unknowns));
  const negligible = 1e-30 * couplingOf(grid, run);
  for (let cell = 1; cell < period && (cell & 7 || couplingOf(grid, run) > negligible); cell++) {
    join(grid, run, cell, edgeTable(system, cell + 1));
  }
  for (let n: i32 = 0; n !== MAX_DOUBLINGS && couplingOf(grid, run) > negligible; n++) {
    memory.copy(work(Work.Twin), run, Coupling.Size * MATRIX);
    join(grid, run, 0, work(Work.Twin));
  }
  if (couplingOf(grid, run) <= negligible) copy(work(Work.Ahead), run);
  else setScalar(work(Work.Ahead), NaN);
}

/**
 * Makes a circulant solve exact for constant data. Smooth data feel the product (I − R)(I − L), which is as small as
 * h²/τ, so the rounding of R and L would cost that many digits. Taking C from the rounded R and L cancels it.
 */
function makeExactForConstants(grid: Grid, steady: usize): void {
  fluxMatrix(work(Work.Flux), grid, 0);
  multiply(work(Work.First), work(Work.Flux), steady);
  feedBack(work(Work.First), work(Work.Flux));
  copy(work(Work.First), work(Work.FromLeft));
  subtractFromIdentity(work(Work.First));
  multiply(work(Work.Second), work(Work.First), work(Work.Flux));
  copy(work(Work.First), work(Work.FromRight));
  subtractFromIdentity(work(Work.First));
  multiply(work(Work.Gain), work(Work.First), work(Work.Second));
}

/** Returns whether the factors exist, which only an unstable flux or a potential with gain can prevent. */
export function factorEdges(grid: Grid, system: System, workspace: usize): bool {
  const size = grid.unknowns;
  const period = grid.circulant ? 1 : grid.cells;
  scratch = workspace;
  if (grid.periodic) {
    respondPeriodically(grid, system, period);
    copy(work(Work.Across), part(edgeTable(system, 1), Coupling.LeftFromRight, size));
  } else {
    // Nothing lies beyond a wall.
    setScalar(work(Work.Ahead), 0);
    setScalar(work(Work.Across), 0);
    memory.fill(edgeTable(system, 0), 0, system.edgeStride);
  }

  let isRegular = true;
  for (let edge = period; edge >= (grid.periodic ? 1 : 0); edge--) {
    const table = edgeTable(system, edge);
    factorEdge(grid, edge, table, work(Work.Ahead), work(Work.Across));
    if (grid.circulant) makeExactForConstants(grid, part(table, Coupling.Steady, size));
    copy(work(Work.Across), part(table, Coupling.LeftFromRight, size));
    addTimes(work(Work.Ahead), part(table, Coupling.LeftFromLeft, size), work(Work.Across), work(Work.FromLeft));
    storeForSweeps(matrixOf(table, EdgeMatrix.Gain, size), work(Work.Gain));
    storeForSweeps(matrixOf(table, EdgeMatrix.FromRight, size), work(Work.FromRight));
    storeForSweeps(matrixOf(table, EdgeMatrix.FromLeft, size), work(Work.FromLeft));
    // What is not finite spreads to the last edge.
    if (edge <= 1) isRegular = isFinite(largest(work(Work.Ahead)));
  }
  // The spare lane reads one edge more.
  memory.fill(edgeTable(system, grid.cells + 1), 0, system.edgeStride);
  return isRegular;
}
