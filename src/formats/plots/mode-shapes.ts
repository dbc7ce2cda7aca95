/** The shapes of modes as curves. The playground draws from these too. */

import type { Mode } from "../../modes/result.ts";
import { l2Norm, type Solution } from "../../space/solution.ts";
import { frequencyInWords } from "../words/modes-words.ts";
import { domainOf, isReal, modulusOf, outline, type Range, survey } from "./outline.ts";
import { evenPoints } from "./potential.ts";

export type Part = [label: string, solution: Solution];

export interface Shape {
  title: string;
  x: number[];
  curves: { label: string; values: Float64Array }[];
}

/** A page shows the first so many. */
export const MOST_SHAPES = 12;
const COLUMNS = 480;
/** Of the largest part's norm. A smaller part is only error, and has no place or phase. */
const EMPTY = 1e-6;

/** φ of each field, or the a and b of a disturbance. */
export function partsOf({ fields }: Mode): Part[] {
  return Object.entries(fields).flatMap(([name, { solution, partner }], _, { length }): Part[] => {
    if (!partner) return [[name, solution]];
    return [solution, partner].map((part, n) => [`${"ab"[n]}${length > 1 ? ` of ${name}` : ""}`, part]);
  });
}

function visible(parts: readonly Part[]): Solution[] {
  const norms = parts.map(([, part]) => l2Norm(part));
  return parts.flatMap(([, part], n) => (norms[n] > EMPTY * Math.max(...norms) ? part : []));
}

/** Where any of the parts can be seen. */
export function rangeOf(parts: readonly Part[]): Range {
  const ends = visible(parts).flatMap((part) => survey(part).support);
  const [from, to] = [Math.min(...ends), Math.max(...ends)];
  return from < to ? [from, to] : domainOf(parts[0][1]);
}

/** Real parts keep their sign. Of complex ones the moduli are drawn, and of a single one also Re and Im. */
export function shapeOf(title: string, parts: readonly Part[]): Shape {
  const range = rangeOf(parts);
  const areReal = visible(parts).every(isReal);
  const curves = parts.flatMap(([label, part]) => {
    const wave = outline(part, range, COLUMNS);
    if (areReal) return { label, values: wave.re };
    const modulus = { label: `|${label}|`, values: modulusOf(wave) };
    if (parts.length > 1) return modulus;
    return [modulus, { label: `Re ${label}`, values: wave.re }, { label: `Im ${label}`, values: wave.im }];
  });
  return { title, x: evenPoints(range, COLUMNS), curves };
}

export function modeShapes(modes: readonly Mode[]): Shape[] {
  return modes
    .slice(0, MOST_SHAPES)
    .map((mode, n) => shapeOf(`Mode ${n}, with ω = ${frequencyInWords(mode.frequency)}`, partsOf(mode)));
}
