/** modes.csv, with the frequencies, and modes.npz, with the shapes too. */
import type { Mode, ModesResult } from "../../modes/result.ts";
import { measureAt } from "../../space/measure.ts";
import type { Solution } from "../../space/solution.ts";
import { npy, zipOf } from "./npz.ts";
import { gaussGrid } from "./output-grid.ts";

export function* modesLines({ modes }: ModesResult): Generator<string> {
  yield "mode,re,im,error\n";
  for (const [n, { frequency, estimatedError }] of modes.entries())
    yield `${[n, frequency.re, frequency.im, estimatedError]}\n`;
}

/** Of one mode or more. All share a mesh, and the arrays are at its Gauss points. */
export function modesNpz({ modes, fields }: ModesResult): ReadableStream<Uint8Array> {
  const { solution: first } = Object.values(modes[0].fields)[0];
  const [{ x, weights, valuesOf }, measure] = [gaussGrid(first), measureAt(first.radial ?? null)];
  const byMode = (type: string, numbers: (mode: Mode) => number[]): ReturnType<typeof npy> =>
    npy(type, [modes.length], [Float64Array.from(modes.flatMap(numbers))]);
  function* each(name: string, part: "solution" | "partner"): Generator<Float64Array> {
    for (const mode of modes) yield valuesOf(mode.fields[name][part] as Solution);
  }
  const arrays: Parameters<typeof zipOf>[0] = {
    frequencies: byMode("<c16", ({ frequency }) => [frequency.re, frequency.im]),
    errors: byMode("<f8", ({ estimatedError }) => [estimatedError ?? NaN]),
    x: npy("<f8", [x.length], [x]),
    weights: npy("<f8", [x.length], [weights.map((weight, n) => weight * measure(x[n]))]),
    edges: npy("<f8", [first.edges.length], [first.edges]),
  };
  for (const [name, { solution: state }] of Object.entries(fields)) {
    const shape = [modes.length, x.length];
    arrays[`mode_${name}`] = npy("<c16", shape, each(name, "solution"));
    if (modes[0].fields[name].partner) arrays[`partner_${name}`] = npy("<c16", shape, each(name, "partner"));
    if (state) arrays[`state_${name}`] = npy("<c16", [x.length], [valuesOf(state)]);
  }
  return zipOf(arrays);
}
