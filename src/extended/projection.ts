/** A formula to a polynomial on each cell in extended precision, by the L2 projection or the paper's P*. */
import { solveCirculant } from "../kernel/star-circulant.ts";
import { derivative } from "../problem/expression/calculus.ts";
import type { Expression } from "../problem/expression/complex.ts";
import { leadOf } from "../problem/problem.ts";
import { EdgeFluxes } from "../space/flux.ts";
import { dataRule } from "../space/sampling.ts";
import { globalSystem, localCorrection } from "../space/star.ts";
import { cleaned, nonLocality, starSymbol } from "../space/star-symbol.ts";
import * as Z from "./complex.ts";
import { acrossEdges, fluxesAt } from "./edges.ts";
import { exactly, valueAt } from "./expressions.ts";
import { abs } from "./functions.ts";
import type { Grid, Trace } from "./grid.ts";
import { gaussPoints } from "./rules.ts";
import { type Place, rowOf, Scalars } from "./tables.ts";
import * as V from "./values.ts";
import type { Wide } from "./wide.ts";

/** An expression of x at one time. */
export interface Data {
  expression: Expression;
  t: Wide;
}

export function dataAt({ expression, t }: Data, x: V.Value): Z.Complex {
  return valueAt(expression, { x, t });
}

export function slopeAt({ expression: { re, im }, t }: Data, x: V.Value): Z.Complex {
  const slope = exactly(() => ({ re: derivative(re), im: derivative(im) }));
  return valueAt(slope, { x, t });
}

function pointCount({ mesh, problem: { degree } }: Grid): number {
  return dataRule(mesh.cells, degree, degree + 20).nodes.length;
}

/** Writes the first Legendre coefficients. */
function analyse(grid: Grid, data: Data, modes: number, out: Place): void {
  grid.workspace.temporarily(() => {
    const [sums, point] = [grid.view(out), new Scalars(grid.workspace, modes + 1)];
    const value = dataAt(data, grid.x(point.at(modes)));
    const terms = sums.complexes(modes).flatMap((sum, l) => Z.plusScaled(sum, point.at(l), value));
    const routine = grid.routine(sums.assign(terms));
    grid.compute(sums.assign(terms.map(() => V.toValue(0))));
    for (const { xi, weight, legendre } of gaussPoints(pointCount(grid), modes)) {
      point.set([...legendre.map((p, l) => V.mul(V.mul(2 * l + 1, weight), p) as Wide), xi]);
      routine.run(grid.mesh.cells);
    }
  });
}

/** Where the formula is not finite at an edge, as sin(x)/x is at 0, its interpolant at the Gauss points stands in. */
function tracesOfData(grid: Grid, data: Data): Place {
  const place = grid.tabulated(grid.ends.flatMap((x) => [...dataAt(data, x), ...slopeAt(data, x)]));
  if (grid.workspace.slice(place.high, place.entryBytes).every(Number.isFinite)) return place;
  const modes = pointCount(grid);
  const [series, traces] = [grid.rows(2 * modes), grid.view(place)];
  analyse(grid, data, modes, series);
  const standIns = grid.traces(grid.view(series).complexes(modes)).flat(2);
  grid.compute(traces.assign(standIns.map((z, n) => V.select(V.less(abs(traces.at(n)), Infinity), traces.at(n), z))));
  return place;
}

/** P*'s change to the two highest modes, in doubles, for a given error in (û, ũ) at each edge. */
function starCorrection({ workspace, problem, mesh }: Grid, fluxes: EdgeFluxes, misfit: Place): Float64Array {
  // A flux of equal traces is that trace, so the misfit can stand for the error on both sides of its edge.
  const endErrors = new Float64Array(8 * mesh.cells);
  for (let n = 0; n < 8; n++) {
    const row = rowOf(workspace, misfit, n % 4, mesh.cells + 1);
    for (let cell = 0; cell < mesh.cells; cell++) endErrors[8 * cell + n] = row[cell + (n >> 2)];
  }
  const { degree } = problem;
  if (fluxes.distinct.every((flux) => cleaned(nonLocality(flux)) === 0))
    return localCorrection(fluxes, mesh, degree, endErrors);
  const symbol = starSymbol(fluxes.at(0), mesh.h, degree, mesh.cells);
  const { system, records } = globalSystem(fluxes.at(0), symbol, mesh, degree, endErrors);
  solveCirculant(workspace, system, records);
  return records;
}

const MOST_REFINEMENTS = 12;

/** From the L2 projection to P*, which makes the fluxes of the error vanish. Each round gains up to 16 digits. */
function refineToStar(grid: Grid, data: Data, place: Place): void {
  const { workspace, mesh, modes } = grid;
  const fluxes = new EdgeFluxes(leadOf(grid.problem), mesh);
  const u = grid.coefficients(place);
  const wanted = grid.view(tracesOfData(grid, data)).complexes(4);
  const [left, right] = grid
    .traces(u)
    .map(([value, slope], side): Trace => [Z.minus(wanted[2 * side], value), Z.minus(wanted[2 * side + 1], slope)]);
  const [misfit, change] = [grid.rows(4, false), grid.rows(4, false)];
  const measure = acrossEdges(
    grid,
    [left, right],
    misfit,
    (edge) => [fluxesAt(edge).value, fluxesAt(edge).slope],
    () => ({ outer: [Z.ZERO, Z.ZERO] }),
  );
  const [highest, changes] = [u.slice(modes - 2).flat() as V.Entry[], grid.view(change)];
  const apply = grid.routine(highest.map((entry, n) => [entry, V.add(entry, changes.at(n))]));

  for (let round = 0, previous = Infinity; round < MOST_REFINEMENTS; round++) {
    measure();
    const correction = starCorrection(grid, fluxes, misfit);
    const size = correction.reduce((largest, z) => Math.max(largest, Math.abs(z)), 0);
    if (!(size < previous / 8)) return;
    for (let n = 0; n < 4; n++) {
      const row = rowOf(workspace, change, n, mesh.cells);
      for (let cell = 0; cell < mesh.cells; cell++) row[cell] = correction[4 * cell + n];
    }
    apply.run(mesh.cells);
    previous = size;
  }
}

/** The projection in doubles has already shown that it exists. */
export function projectData(grid: Grid, data: Data, projection: "l2" | "flux", out: Place): void {
  analyse(grid, data, grid.modes, out);
  if (projection === "flux") grid.workspace.temporarily(() => refineToStar(grid, data, out));
}
