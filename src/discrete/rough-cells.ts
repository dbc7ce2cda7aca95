/** The cells of a fixed mesh in which the scheme's Gauss rule misses part of a term. */
import type { Scanner } from "../problem/features/scanner.ts";
import type { Problem } from "../problem/problem.ts";
import type { Mesh } from "../space/mesh.ts";

export interface RoughCell {
  cell: number;
  /** Of its smooth pieces. */
  ends: number[];
  /** A jump inside it; if null, it has a narrow feature. */
  jump: number | null;
}

/** The phase, in radians over the run, or the share of a term that may be missed. */
const MISSED = 1e-3;
const BREAKS_PER_CELL = 256;

/** Such a term has no integral. The solution vanishes at the pole, and Gauss's rule copes with their product. */
function hasPoleAt(scanner: Scanner, edge: number, inset: number, width: number): boolean {
  const weight = (distance: number): number =>
    Math.abs(distance) * scanner.largest(edge + distance, edge + 1.01 * distance);
  return weight(inset) > 0.1 * Math.max(weight(1e-3 * width), weight(1e3 * inset)) && weight(inset) > 0;
}

export function roughCells(
  scanner: Scanner,
  { quadrature, schedule }: Pick<Problem, "quadrature" | "schedule">,
  mesh: Mesh,
  most: number,
): RoughCell[] {
  const { edges } = mesh;
  const largest = scanner.largest(edges[0], edges[mesh.cells]);
  const rate = 1 / (Math.abs(schedule.end - schedule.start) || 1);
  const allowed = MISSED * (largest < Infinity ? Math.min(largest, Math.max(rate, 1e-9 * largest)) : rate);
  // A rule of q points integrates what 2q points interpolate.
  const points = Math.min(64, Math.max(2 * quadrature, 12));
  return scanner.unresolvedCells(edges, points, allowed, most).flatMap((cell) => {
    const [from, to] = [edges[cell], edges[cell + 1]];
    const slack = Math.max(
      1e-12 * (to - from),
      8 * Number.EPSILON * Math.max(Math.abs(edges[0]), Math.abs(edges[mesh.cells])),
    );
    if (hasPoleAt(scanner, from, slack, to - from) || hasPoleAt(scanner, to, -slack, from - to)) return [];
    const breaks = scanner.breaks(from + slack, to - slack, BREAKS_PER_CELL);
    const ends = [from + slack, ...breaks.map(({ at }) => at), to - slack];
    const jump = breaks.find(({ isJump }) => isJump)?.at ?? null;
    const isRough =
      jump !== null || ends.some((end, n) => n > 0 && !scanner.isResolved(ends[n - 1], end, points, allowed));
    return isRough ? { cell, ends: [from, ...ends.slice(1, -1), to], jump } : [];
  });
}
