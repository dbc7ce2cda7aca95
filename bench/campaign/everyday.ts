/** The everyday problems at other values of their parameter, judged by fine Fourier runs. */

import { EVERYDAY, type Everyday, posed } from "../everyday/problems.ts";
import { fourierValues, relativeError, type Values, valuesOf } from "../fourier.ts";
import type { Peer } from "../peers.ts";
import { type Case, drawing } from "./trials.ts";

/** The listed reference is made finer until it changes by less than a fiftieth of the tolerance. */
function referenceOf(
  fourier: Peer,
  { name, reference: [points, steps, method] }: Everyday,
  p: number,
  tolerance: number,
): Values {
  let coarser = fourierValues(fourier, name, p, points / 2, steps / 2, method);
  for (const scale of [1, 2, 4]) {
    const finer = fourierValues(fourier, name, p, scale * points, scale * steps, method);
    if (relativeError(coarser, finer) < tolerance / 50) return finer;
    coarser = finer;
  }
  throw new Error(`Fourier runs of ${name} at p = ${p} do not settle to ${tolerance}`);
}

/** Tolerances end at 1e-7: the data of some problems jump by nearly 1e-8 where the ring closes. */
export function everydayCasesOf(seed: number, fourier: Peer): Case[] {
  const draw = drawing(seed);
  return EVERYDAY.map((own) => {
    const [p, tolerance] = [draw(0.85, 1.15), Number((10 ** draw(-7, -3)).toPrecision(1))];
    let reference: Values | undefined;
    return {
      name: `everyday ${own.name}`,
      kind: "stable",
      problem: { ...posed(own, p), tolerance },
      errorOf({ solution, invariants }) {
        reference ??= referenceOf(fourier, own, p, tolerance);
        return relativeError(valuesOf(solution), reference) * Math.sqrt(invariants.final.mass);
      },
    };
  });
}
