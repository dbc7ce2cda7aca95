/** A wall is an edge with a one-sided flux, whose outer side holds the boundary datum; see src/space/flux.ts. */
import { Exterior } from "../abi";
import { evaluate, output, setTime } from "../expression/machine";
import { Range } from "../records";

/** Returns the address of the `Exterior`. */
export function exteriorAt(range: Range, time: f64): usize {
  if (!range.equation.hasWallData) return range.zeros;
  setTime(range.walls, time);
  evaluate(range.walls, 1);
  for (let part = 0; part < 2 * Exterior.Size; part++) {
    store<f64>(range.exterior + 8 * part, load<f64>(output(range.walls, part)));
  }
  return range.exterior;
}
