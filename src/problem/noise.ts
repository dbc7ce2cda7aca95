/** The key `noise`: which waves are added to a field's initial data. src/space/noise.ts draws and sums them. */
import { Op } from "../../assembly/abi.ts";
import { brief, InputError } from "../errors.ts";
import type { Boundary } from "./boundary.ts";
import type { EquationContext } from "./equation/system.ts";
import { realConstant } from "./expression/compile.ts";
import * as R from "./expression/real.ts";
import type { FieldPlan } from "./field.ts";
import type { Noise, Waves } from "./initial.ts";
import type { NoiseInput, ProblemInput } from "./input.ts";
import { wholeNumber } from "./numbers.ts";
import { isNoiseByField } from "./schema.ts";
import { quoted, suggestion } from "./suggest.ts";

const MOST_WAVES = 200_000;

/** Between walls, a whole number of quarter waves fits: an even one if the walls are of one kind, and otherwise an odd one. */
function wavesWithin(band: number, { walls: [left, right] }: Boundary, length: number): Waves {
  const period = left ? 4 * length : length;
  // A band that is written as the wavenumber of a wave includes that wave.
  const last = Math.floor(((band * period) / (2 * Math.PI)) * (1 + 1e-12));
  if (!left) return { shape: "exponential", period, first: -last, stride: 1, last };
  const shape = left.kind === "dirichlet" ? "sine" : "cosine";
  const first = left.kind !== right.kind ? 1 : shape === "sine" ? 2 : 0;
  return { shape, period, first, stride: 2, last: last - ((last + first) % 2) };
}

export function countOf({ first, stride, last }: Waves): number {
  return (last - first) / stride + 1;
}

const SAMPLES = 1000;

/**
 * A sine has a kink at an open end, beyond which the data are 0, and its radial Laplacian does not vanish at a wall. Either would shed
 * waves of every length. So there the noise fades as (1 − exp(−d²/λ²))⁴ at the distance d, where λ is its shortest wavelength.
 */
function envelopeOf(band: number, { walls }: Boundary, { domain, radial }: EquationContext): R.Real {
  const [a, b] = domain;
  const width = R.constant(Math.min((2 * Math.PI) / band, (b - a) / 8));
  const squared = (term: R.Real): R.Real => R.mul(term, term);
  const fade = (end: number): R.Real => {
    const distance = R.div(R.sub(R.variable("x"), R.constant(end)), width);
    return squared(squared(R.sub(R.ONE, R.apply(Op.Exp, R.neg(squared(distance))))));
  };
  const ends = domain.filter((end, side) => walls[side]?.isOpen || ((radial ?? 1) > 1 && end > 0));
  if (!ends.length) return R.ONE;
  const envelope = ends.map(fade).reduce(R.mul);
  // The rest of the domain makes up for the mean square that is lost.
  const at = R.evaluator([envelope]);
  let [kept, whole] = [0, 0];
  for (let n = 0.5; n < SAMPLES; n++) {
    const x = a + ((b - a) * n) / SAMPLES;
    const measure = radial ? (x / b) ** (radial - 1) : 1;
    kept += measure * at({ x })[0] ** 2;
    whole += measure;
  }
  return R.mul(R.constant(Math.sqrt(whole / kept)), envelope);
}

function resolveNoise(
  given: NoiseInput,
  path: string,
  field: FieldPlan,
  context: EquationContext,
): Omit<Noise, "stream"> {
  const { parameters, domain } = context;
  const [rms, band] = (["rms", "band"] as const).map((key) => realConstant(given[key], `${path}.${key}`, parameters));
  if (!(rms >= 0 && rms <= 1e100))
    throw new InputError(`${path}.rms`, `expected a number from 0 to 1e100, found ${brief(rms)}`);
  if (!(band > 0)) throw new InputError(`${path}.band`, `expected a positive wavenumber, found ${brief(band)}`);
  const waves = wavesWithin(band, field.boundary, domain[1] - domain[0]);
  const count = countOf(waves);
  if (count < 1) {
    const longest = brief((2 * Math.PI * waves.first) / waves.period);
    throw new InputError(
      `${path}.band`,
      `is ${brief(band)}, but the longest wave that fits the ends has k = ${longest}`,
    );
  }
  if (!(count <= MOST_WAVES))
    throw new InputError(
      `${path}.band`,
      `is ${brief(band)}, and holds more than the limit of ${MOST_WAVES} waves`,
      "limit-exceeded",
    );
  const seed = wholeNumber(given.seed ?? 0, `${path}.seed`, 0, 2 ** 32 - 1, parameters);
  return { rms, isReal: !!given.real, seed, waves, envelope: envelopeOf(band, field.boundary, context) };
}

function checkNames(noise: object, fields: readonly FieldPlan[]): void {
  const names = fields.map(({ name }) => name);
  for (const name of Object.keys(noise)) {
    const field = fields[names.indexOf(name)];
    if (!field)
      throw new InputError(
        `noise.${name}`,
        `there is no field ${quoted(name)}; ${suggestion(name, names)}`,
        "unknown-key",
      );
    if (!field.evolves)
      throw new InputError(
        `noise.${name}`,
        `${name} has no time derivative, so it follows the others and takes no noise`,
      );
  }
}

/** The fields with their noise. `exact` then gives initial data at most, since it is no longer the solution. */
export function withNoise(
  fields: FieldPlan[],
  { noise, precision }: ProblemInput,
  context: EquationContext,
): FieldPlan[] {
  if (noise === undefined) return fields;
  const byField = isNoiseByField(noise) ? new Map(Object.entries(noise)) : null;
  if (byField) checkNames(noise, fields);
  const evolving = fields.filter(({ evolves }) => evolves);
  const noisy = fields.map((field): FieldPlan => {
    const given = (byField ? byField.get(field.name) : field.evolves && noise) as NoiseInput | undefined;
    const own = given && resolveNoise(given, byField ? `noise.${field.name}` : "noise", field, context);
    if (!own?.rms) return field;
    return { ...field, initial: { ...field.initial, noise: { ...own, stream: evolving.indexOf(field) } } };
  });
  if (!noisy.some(({ initial }) => initial.noise)) return fields;
  if (precision === "extended")
    throw new InputError(
      "noise",
      "precision: extended cannot use noise, which is drawn in doubles; add a formula to the data",
    );
  return noisy.map((field) => ({ ...field, exact: null }));
}
