/**
 * The frame e^{−iμt} of each field. A field with mass has its own μ. An empty one takes whichever makes the equation of a
 * disturbance steady: as the state turns, the A of δu_m in the equation of u_n must turn at μ_n − μ_m, and its B at μ_n + μ_m.
 */
import type { InputTerms, LocalTerms } from "../diagnostics/growth/local-terms.ts";
import { abs, over } from "../eigen/numbers.ts";
import { InputError } from "../errors.ts";
import type { State } from "./state.ts";

/** μ_row + sign × μ_column = rate */
interface Tie {
  row: number;
  column: number;
  sign: -1 | 1;
  rate: number;
}

/** The cells that are looked at, at most. */
const LOOKS = 200;
/** A term below this share of the largest is rounding. */
const FAINT = 1e-9;

function tiesOf(state: State, termsAt: LocalTerms, time: number): Tie[] {
  const { mesh, problem } = state.space;
  const stride = Math.ceil(mesh.cells / LOOKS);
  const [before, after] = [0, time].map((elapsed): InputTerms[][] => {
    const values = state.valuesAfter(elapsed);
    return Array.from({ length: Math.ceil(mesh.cells / stride) }, (_, n) =>
      termsAt(mesh.centre(n * stride) + 0.15 * mesh.width(n * stride), problem.schedule.start, values(n * stride, 0.3)),
    );
  });
  const inputs = [...before[0].keys()];
  const all = inputs.flatMap((row) =>
    inputs.flatMap((column) =>
      (["direct", "conjugate"] as const).map((kind) => {
        const sizes = before.map((terms) => abs(terms[row][kind][column]));
        const best = sizes.indexOf(Math.max(...sizes));
        const { re, im } = over(after[best][row][kind][column], before[best][row][kind][column]);
        const sign = kind === "direct" ? (-1 as const) : (1 as const);
        return { row, column, sign, rate: -Math.atan2(im, re) / time, size: sizes[best] };
      }),
    ),
  );
  const largest = Math.max(...all.map(({ size }) => size));
  return all.filter(({ size }) => size > FAINT * largest);
}

/** By input. Those of inputs that do not evolve mean nothing. */
export function framesOf(state: State, termsAt: LocalTerms): number[] {
  const { fields, problem } = state.space;
  const frames = state.frequencies.slice(0, problem.fields.length + problem.auxiliaries.length);
  const fastest = Math.max(...frames.map((mu) => Math.abs(mu ?? 0)));
  if (!fastest || fields.every(({ index }) => frames[index] !== null)) return frames.map((mu) => mu ?? 0);

  const lead = frames.find((mu) => mu !== null) as number;
  const ties = tiesOf(state, termsAt, 0.1 / fastest);
  const settle = ({ row, column, sign, rate }: Tie): boolean => {
    const [own, other] = [frames[row], frames[column]];
    if (own === null && row === column && sign > 0) frames[row] = rate / 2;
    else if (own === null && other !== null) frames[row] = rate - sign * other;
    else if (own !== null && other === null) frames[column] = sign * (rate - own);
    else return false;
    return true;
  };
  for (const { index } of fields) {
    while (ties.some(settle));
    frames[index] ??= lead;
  }
  while (ties.some(settle));
  const misses = ({ row, column, sign, rate }: Tie): boolean =>
    Math.abs((frames[row] ?? 0) + sign * (frames[column] ?? 0) - rate) > 1e-4 * fastest + 1e-8;
  if (ties.some(misses))
    throw new InputError(
      "initial",
      "drives the disturbances of its empty fields at several frequencies at once, so no frame makes them steady, and they have no modes",
    );
  return frames.map((mu) => mu ?? 0);
}
