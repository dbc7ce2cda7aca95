/** Single double-double numbers, for constants and times. assembly/extended/arithmetic.ts does the same for whole meshes. */
import type { Wide } from "../problem/expression/real.ts";
import { F } from "../time/long-matrices.ts";

export type { Wide };

/** A double, exactly as it is. */
export function wide(value: number): Wide {
  return { value, low: 0 };
}

/** a + b exactly. */
function sum(a: number, b: number): Wide {
  const value = a + b;
  const part = value - a;
  return { value, low: a - (value - part) + (b - part) };
}

/** Of a rough result and its error, which is not a number if the result is infinite. */
function corrected(rough: number, error: number): Wide {
  return Number.isFinite(error) ? sum(rough, error) : wide(rough);
}

/** Rounded to 26 bits, by Veltkamp's method. */
function head(a: number): number {
  const spread = (2 ** 27 + 1) * a;
  return spread - (spread - a);
}

export function negated({ value, low }: Wide): Wide {
  return { value: -value, low: -low };
}

export function plus(a: Wide, b: Wide): Wide {
  const [highs, lows] = [sum(a.value, b.value), sum(a.low, b.low)];
  const most = corrected(highs.value, highs.low + lows.value);
  return corrected(most.value, most.low + lows.low);
}

export function minus(a: Wide, b: Wide): Wide {
  return plus(a, negated(b));
}

export function times(a: Wide, b: Wide): Wide {
  const [rough, p, q] = [a.value * b.value, head(a.value), head(b.value)];
  const error = p * q - rough + p * (b.value - q) + (a.value - p) * q + (a.value - p) * (b.value - q);
  return corrected(rough, error + (a.value * b.low + a.low * b.value));
}

export function over(a: Wide, b: Wide): Wide {
  const rough = a.value / b.value;
  return corrected(rough, minus(a, times(b, wide(rough))).value / b.value);
}

export function root(a: Wide): Wide {
  const rough = wide(Math.sqrt(a.value));
  return corrected(rough.value, minus(a, times(rough, rough)).value / (2 * rough.value));
}

export function wholePart({ value, low }: Wide): Wide {
  return corrected(Math.floor(value), Number.isInteger(value) ? Math.floor(low) : 0);
}

export function fromFixed(number: bigint): Wide {
  const value = F.toNumber(number);
  return { value, low: F.toNumber(number - F.of(value)) };
}

const DECIMAL = /^([+-]?\d*)\.?(\d*)(?:e([+-]?\d+))?$/i;

/** The number whose decimal text was read as `value`. By default that is the shortest such text, so 0.1 is a tenth. */
export function fromDecimal(value: number, text = String(value)): Wide {
  const [size, match] = [Math.abs(value), DECIMAL.exec(text)];
  if (!match || !(size > 1e-280 && size < Infinity)) return wide(value);
  const [, whole, fraction, exponent = "0"] = match;
  const power = Number(exponent) - fraction.length;
  const unit = Math.floor(Math.log2(size)) - 1;
  const factor = (base: bigint, count: number): bigint => base ** BigInt(Math.max(0, count));
  const numerator = BigInt(whole + fraction) * factor(10n, power) * factor(2n, -unit);
  const scaled = F.over(numerator, factor(10n, -power) * factor(2n, unit));
  return { value, low: F.toNumber(scaled - F.of(value / 2 ** unit)) * 2 ** unit };
}
