import { InputError } from "../../errors.ts";
import { NPZ_ARRAYS } from "../../problem/equation/names.ts";
import { LIMITS } from "../../problem/limits.ts";
import { isMapping } from "../../problem/schema.ts";
import { quoted } from "../../problem/suggest.ts";
import type { Solution } from "../../space/solution.ts";

/** A result, a snapshot or a NumericalError. */
export interface WithFields {
  solution: Solution;
  fields?: Record<string, { solution: Solution }>;
}

/** By name, in the problem's order, and all on one mesh. */
export type Fields = ReadonlyMap<string, Solution>;

export function fieldsIn({ solution, fields = { u: { solution } } }: WithFields): Fields {
  return new Map(Object.entries(fields).map(([name, { solution }]) => [name, solution]));
}

function copyOfNumbers(list: unknown): Float64Array | null {
  const isList = list instanceof Float64Array || (Array.isArray(list) && list.every(Number.isFinite));
  return isList || (ArrayBuffer.isView(list) && Number.isFinite((list as Float32Array)[0]))
    ? new Float64Array(list as ArrayLike<number>)
    : null;
}

/** A checked copy of a solution's data. One that has come through `postMessage` has lost its class, and will do. */
function asSolution(value: unknown, path: string): Solution {
  const given = (value ?? {}) as Partial<Solution>;
  const [edges, coefficients] = [copyOfNumbers(given.edges), copyOfNumbers(given.coefficients)];
  const degree = edges && coefficients ? coefficients.length / (2 * (edges.length - 1)) - 1 : NaN;
  const isMesh = edges?.every((x, n) => Number.isFinite(x) && (n === 0 || x > edges[n - 1]));
  if (isMesh && Number.isFinite(given.time) && Number.isInteger(degree) && degree >= 0 && degree <= LIMITS.degree)
    return { time: given.time, degree, edges, coefficients, radial: Number(given.radial) || undefined } as Solution;
  throw new InputError(path, "expected a solution, with its time, edges and coefficients, such as `result.solution`");
}

/** A checked copy of every field. A solution by itself is the field u. */
export function asFields(value: unknown, path: string): Fields {
  const { solution, fields } = (value ?? {}) as Partial<WithFields>;
  if (!solution || !isMapping(fields) || !Object.keys(fields).length)
    return new Map([["u", asSolution(solution ?? value, path)]]);
  const named = Object.entries(fields).map(([name, field]): [string, Solution] => {
    // Names become those of columns and arrays.
    if (!/^[\p{L}\p{N}_]+$/u.test(name) || NPZ_ARRAYS.test(name))
      throw new InputError(`${path}.fields`, `${quoted(name)} cannot be the name of a field`);
    return [name, asSolution(field?.solution, `${path}.fields.${name}.solution`)];
  });
  const [[, { degree, edges }]] = named;
  if (named.some(([, own]) => own.degree !== degree || own.edges.join() !== edges.join()))
    throw new InputError(`${path}.fields`, "expected solutions on one mesh, and of one degree");
  return new Map(named);
}
