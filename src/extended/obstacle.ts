/** What extended precision cannot do, or is unlikely to do as the user hopes. */
import { InputError, type Warning } from "../errors.ts";
import type { Problem } from "../problem/problem.ts";
import { isCollocation } from "../problem/schedule.ts";
import { isMapping } from "../problem/schema.ts";

/** The key of the first JavaScript function. */
function functionIn(value: unknown, path: string): string | undefined {
  if (typeof value === "function") return path;
  if (!isMapping(value)) return undefined;
  return Object.entries(value)
    .map(([key, inner]) => functionIn(inner, `${path}.${key}`))
    .find((found) => found);
}

/** The keys whose values reach the scheme. Steps and the density of a mesh are chosen in doubles. */
const TERMS = ["initial", "exact", "nonlinearity", "potential", "source", "boundary", "flux"] as const;

/** A projection takes no steps, so its `time` is no obstacle. */
export function obstacleToExtended(
  { input, fields: [{ initial, boundary }], schedule }: Problem,
  takesSteps = true,
): InputError | null {
  const refusal = (path: string, what: string, remedy: string): InputError =>
    new InputError(path, `precision: extended cannot use ${what}; ${remedy}`);
  const called = TERMS.map((key) => functionIn(input[key], key)).find((found) => found);
  if (called) return refusal(called, "a JavaScript function, which works in doubles", "write it as a formula");
  if (initial.kind !== "formula") {
    const isData = initial.kind === "samples" || initial.kind === "piecewise";
    const what = isData ? "data, which hold 16 digits at most" : "a stationary state, which is found in doubles";
    return refusal("initial", what, "give a formula");
  }
  if (!takesSteps) return null;
  if (boundary.isOpen) return refusal("boundary", "an open end", "widen the domain instead");
  if (!isCollocation(schedule.method))
    return refusal("time.method", "an IMEX pair, whose order is too low for 30 digits", "choose radau or gauss");
  if (schedule.conserve !== "nothing") {
    const remedy = "leave it out, or choose the method gauss, which keeps the mass by itself";
    return refusal("time.conserve", "corrections that are computed in doubles", remedy);
  }
  return null;
}

/** A domain such as [0, 2 * Math.PI] misses the data's period by 1e-16, and the error stops there. */
export function roundedDomainWarnings({ input }: Problem): Warning[] {
  const rounded = input.domain.find((end) => typeof end === "number" && Number(end.toPrecision(15)) !== end);
  const message = `the domain ends at exactly ${rounded}; if that is a rounded number, write it as a formula such as "2pi"`;
  return rounded === undefined ? [] : [{ code: "rounded-domain", message }];
}
