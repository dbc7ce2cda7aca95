/** ∫fφφ/h on each cell, for a potential or another coefficient f. */
import { Field, type Moments } from "../kernel/field.ts";
import type { Workspace } from "../kernel/workspace.ts";
import { once } from "../once.ts";
import type { Moments as BlockMoments } from "../operator/coefficients.ts";
import { dependsOn, type Expression, real } from "../problem/expression/complex.ts";
import { Scanner } from "../problem/features/scanner.ts";
import { LIMITS } from "../problem/limits.ts";
import type { Problem, Settings } from "../problem/problem.ts";
import { gauss } from "../space/legendre.ts";
import { Matrix } from "../space/matrix.ts";
import { measureOf } from "../space/measure.ts";
import type { Mesh } from "../space/mesh.ts";
import { legendreModes, type Modes, modesAtPoints, modeValues } from "../space/modes.ts";
import { roughCells } from "./rough-cells.ts";

const GENEROUS_POINTS = 32;
const MOST_PIECES = 1024;
const MOST_ROUGH_CELLS = 10_000;

const known = new Map<Modes, Map<number, Moments>>();

/** The lower triangle by rows. */
function productMoments(modes: Modes, points: number): Moments {
  return once(
    once(known, modes, () => new Map()),
    points,
    () => {
      const { nodes, weights } = gauss(points);
      const values = modesAtPoints(modes, points);
      const row = (m: number, l: number): number[] => [
        ...values.map((at, q) => (weights[q] * at[m] * at[l]) / 2),
        l === m ? modes.mass[m] : 0,
      ];
      const rows = modes.mass.flatMap((_, m) => Array.from({ length: m + 1 }, (_, l) => row(m, l)));
      return { nodes, matrix: Float64Array.from(rows.flat()) };
    },
  );
}

/** Pieces of an interval on which the generous rule is exact to about round-off. */
function smoothPieces(scanner: Scanner, ends: number[]): [number, number][] {
  const allowed = 1e-13 * scanner.largest(ends[0], ends[ends.length - 1]);
  const open = ends.slice(1).map((end, n): [number, number] => [ends[n], end]);
  const smallest = Math.max(1e-14 * (ends[ends.length - 1] - ends[0]), 1e3 * Number.EPSILON * Math.abs(ends[0]));
  const pieces: [number, number][] = [];
  for (let n = 0; n < open.length; n++) {
    const [from, to] = open[n];
    const isLast = open.length >= MOST_PIECES || to - from < smallest;
    if (isLast || scanner.isResolved(from, to, GENEROUS_POINTS, allowed < Infinity ? allowed : 0)) pieces.push(open[n]);
    else open.push([from, (from + to) / 2], [(from + to) / 2, to]);
  }
  return pieces;
}

/** The lower triangle by rows, as (re, im). */
function integrateByPieces(
  field: Field,
  modes: Modes,
  mesh: Mesh,
  cell: number,
  pieces: [number, number][],
): Float64Array {
  const { nodes, weights } = gauss(GENEROUS_POINTS);
  const sums = new Float64Array(modes.count * (modes.count + 1));
  const x = Float64Array.from(pieces.flatMap(([from, to]) => nodes.map((xi) => from + ((to - from) * (1 + xi)) / 2)));
  const values = field.finiteAt(x);
  const h = mesh.width(cell);
  x.forEach((point, n) => {
    const [from, to] = pieces[Math.floor(n / nodes.length)];
    const weight = (weights[n % nodes.length] * (to - from)) / (2 * h);
    const basis = modeValues(modes, (2 * (point - mesh.centre(cell))) / h);
    for (let m = 0, at = 0; m < modes.count; m++) {
      for (let l = 0; l <= m; l++, at += 2) {
        sums[at] += weight * basis[m] * basis[l] * values[2 * n];
        sums[at + 1] += weight * basis[m] * basis[l] * values[2 * n + 1];
      }
    }
  });
  return sums;
}

export interface Integrand {
  f: Expression;
  time: number;
  /** The key to blame where it is not finite. */
  path: string;
}

export interface ProductRule extends Pick<Problem, "quadrature" | "schedule"> {
  modes: Modes;
  /** Whether the mesh is known to resolve f. */
  isFitted: boolean;
  /** Whether f holds a fractional power of x, which is not smooth in the first cell. */
  hasRootAtZero?: boolean;
}

/** By the scheme's rule, but piece by piece where that would miss a jump or a narrow feature. */
export function integrateProducts(
  workspace: Workspace,
  { f, time, path }: Integrand,
  rule: ProductRule,
  mesh: Mesh,
  address: number,
): void {
  const { modes } = rule;
  const field = new Field(workspace, f, time, path);
  const redo = (cell: number, pieces: [number, number][]): void => {
    const sums = integrateByPieces(field, modes, mesh, cell, pieces);
    const first = address / 8 + (cell >> 1) * 2 * sums.length + (cell & 1);
    for (let n = 0; n < sums.length; n++) workspace.numbers[first + 2 * n] = sums[n];
  };
  field.moments(mesh, productMoments(modes, rule.quadrature), address);
  const towardsZero = (_: unknown, n: number): [number, number] => [
    mesh.width(0) / 8 ** (n + 1),
    mesh.width(0) / 8 ** n,
  ];
  if (rule.hasRootAtZero) redo(0, Array.from({ length: 18 }, towardsZero));
  if (rule.isFitted) return;
  const scanner = new Scanner(f, { along: "x", across: { t: [time, time] } });
  for (const { cell, ends } of roughCells(scanner, rule, mesh, MOST_ROUGH_CELLS))
    redo(cell, smoothPieces(scanner, ends));
}

/** In Legendre's basis, and exact for the radial weight xⁿ⁻¹. Returns their address. */
function placeProducts(
  workspace: Workspace,
  problem: Settings,
  mesh: Mesh,
  integrand: Integrand,
  isFitted: boolean,
): number {
  const { degree, radial, schedule } = problem;
  const forWeight = radial ? Math.max(problem.quadrature, degree + 2) + Math.floor(radial / 2) : 0;
  const quadrature = Math.min(LIMITS.quadrature, forWeight || problem.quadrature);
  const hasRootAtZero = !Number.isInteger(radial ?? 1) && mesh.edges[0] === 0;
  const address = workspace.reserve(8 * (degree + 1) * (degree + 2) * (mesh.cells + 1));
  const rule = { modes: legendreModes(degree), quadrature, schedule, hasRootAtZero, isFitted };
  integrateProducts(workspace, integrand, rule, mesh, address);
  return address;
}

/** The Gram matrices of a radial problem. */
export function placeGram(workspace: Workspace, problem: Settings, mesh: Mesh): number {
  return placeProducts(workspace, problem, mesh, { f: real(measureOf(problem.radial)), time: 0, path: "radial" }, true);
}

/** The same integrals as matrices, for an operator of blocks. */
export function momentsOn(workspace: Workspace, problem: Settings, mesh: Mesh, isFitted: boolean): BlockMoments {
  const modes = legendreModes(problem.degree);
  const entries = (modes.count * (modes.count + 1)) / 2;
  const path = problem.input.equation ? "equation" : "potential";
  return (f, time) => {
    const pairs = workspace.temporarily(() => {
      const address = placeProducts(workspace, problem, mesh, { f, time, path }, isFitted || dependsOn(f, "t"));
      return workspace.slice(address, 2 * entries * (mesh.cells + 1)).slice();
    });
    return (cell) => {
      const first = 4 * entries * (cell >> 1) + (cell & 1);
      const matrix = new Matrix(modes.count, modes.count);
      let isConstant = true;
      for (let m = 0, at = first; m < modes.count; m++) {
        for (let l = 0; l <= m; l++, at += 4) {
          matrix.addAt(m, l, pairs[at], pairs[at + 2]);
          if (l === m) continue;
          matrix.addAt(l, m, pairs[at], pairs[at + 2]);
          isConstant &&= !pairs[at] && !pairs[at + 2];
        }
      }
      return isConstant ? matrix.at(0, 0) : matrix;
    };
  };
}
