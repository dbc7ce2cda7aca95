/** Which cells to split, within the limits on their number and width. */
import { effectiveDispersion } from "../problem/field.ts";
import type { Problem } from "../problem/problem.ts";
import type { Mesh } from "../space/mesh.ts";
import { Wish } from "./cell-tree.ts";

/** The share of the tolerance that one cell may lose, if no more than `FEW_CELLS` lose as much. */
const CELL_SHARE = 0.5;
const FEW_CELLS = 22;

/** The squared loss at which a cell is split. Losses add in squares, and a wave loses again in each cell that it crosses. */
export function allowedLoss(tolerance: number, mass: number, cells: number): number {
  return (CELL_SHARE * tolerance) ** 2 * mass * Math.min(1, FEW_CELLS / cells) ** 1.5;
}

/**
 * An error in |u| changes f, and so turns the phase for the time that is left, unless dispersion scatters it sooner.
 * `rate` is a typical |f|.
 */
export function amplification(problem: Problem, rate: number, timeLeft: number, width: number): number {
  const wavenumber = problem.degree / width;
  const scattering =
    Math.min(...problem.fields.map((field) => (field.evolves ? effectiveDispersion(field, wavenumber) : Infinity))) *
    wavenumber ** 2;
  return Math.max(1, Math.min(3 * rate * timeLeft, Math.sqrt(rate / scattering) || 0, 1e3));
}

/** Narrower cells would have edges that rounding moves by a visible part of their width. */
export function smallestWidth({ mesh: { domain } }: Problem): number {
  return 2 ** -38 * Math.max(domain[1] - domain[0], ...domain.map(Math.abs));
}

/** The needs of a mesh in which just these cells must be split. */
export function needing(cells: readonly number[], mesh: Mesh): Float64Array {
  const needs = new Float64Array(mesh.cells);
  for (const cell of cells) needs[cell] = Infinity;
  return needs;
}

/** Splits the cells whose need is above 1, the neediest first. */
export function wishesToSplit(needs: ArrayLike<number>, mesh: Mesh, smallest: number, mostCells: number): Wish[] {
  const wishes = Array<Wish>(mesh.cells).fill(Wish.Keep);
  const needy: number[] = [];
  for (let cell = 0; cell < mesh.cells; cell++)
    if (needs[cell] > 1 && mesh.width(cell) >= 2 * smallest) needy.push(cell);
  const room = Math.max(0, mostCells - mesh.cells);
  if (needy.length > room) needy.sort((a, b) => needs[b] - needs[a] || a - b).length = room;
  for (const cell of needy) wishes[cell] = Wish.Split;
  return wishes;
}
