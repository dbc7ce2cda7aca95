/**
 * The shifts of assembly/stages/round.ts: in each cell, the mean of the real rate that multiplies u in E. With that in the solves,
 * the iteration is left with only the rate's variation, so it takes fewer rounds and allows longer steps.
 */
import { Vector } from "../../assembly/abi.ts";
import { type Discretisation, SCRATCH } from "./discretisation.ts";
import type { FieldSpace } from "./field-space.ts";

/** The fields that have systems of their own. */
function owners({ fields }: Discretisation): FieldSpace[] {
  return fields.filter(({ index, input }) => input.twin === index);
}

/** Cells that share their factors must share a shift, and so must twins. Each counts by the size of its own rate. */
function shiftsOf(owner: FieldSpace, { fields, mesh: { cells } }: Discretisation, shifts: Float64Array): void {
  const kinds = owner.blocks?.kindOfCell;
  const groupOf = (cell: number): number => (kinds ? kinds[cell] : owner.layout.isCirculant ? 0 : cell);
  const sums = new Float64Array(2 * cells);
  for (const field of fields) {
    for (let cell = 0; field.input.twin === owner.index && cell < cells; cell++) {
      const rate = field.realMean(SCRATCH[0], cell);
      sums[2 * groupOf(cell)] += rate * Math.abs(rate);
      sums[2 * groupOf(cell) + 1] += Math.abs(rate);
    }
  }
  for (let cell = 0; cell < cells; cell++) shifts[cell] = sums[2 * groupOf(cell)] / sums[2 * groupOf(cell) + 1] || 0;
}

/** Of the present solution, for one field after another. */
export function findShifts(space: Discretisation, time: number): Float64Array {
  const { cells } = space.mesh;
  const fields = owners(space);
  const shifts = new Float64Array(fields.length * cells);
  space.runTasks("rates", SCRATCH[0], Vector.Current, time);
  for (const [n, field] of fields.entries()) shiftsOf(field, space, shifts.subarray(n * cells));
  return shifts;
}

/** They take effect with the next factors. */
export function writeShifts(space: Discretisation, shifts: Float64Array): void {
  const { cells } = space.mesh;
  for (const [n, { scheme, layout }] of owners(space).entries()) {
    const { numbers } = scheme.workspace;
    numbers.set(shifts.subarray(n * cells, (n + 1) * cells), layout.shifts / 8);
    if (cells % 2) numbers[layout.shifts / 8 + cells] = shifts[(n + 1) * cells - 1];
  }
}
