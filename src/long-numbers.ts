/** Real and complex numbers with a fixed count of binary places, as BigInt. They serve small, ill-conditioned problems. */

export type Long = readonly [re: bigint, im: bigint];

export const ZERO: Long = [0n, 0n];

export function sum(...terms: Long[]): Long {
  return terms.reduce(([a, b], [c, d]) => [a + c, b + d], ZERO);
}

export function minus([a, b]: Long, [c, d]: Long): Long {
  return [a - c, b - d];
}

/** By a whole number. */
export function scaled([a, b]: Long, factor: number): Long {
  return [a * BigInt(factor), b * BigInt(factor)];
}

export function size(value: bigint): bigint {
  return value < 0n ? -value : value;
}

/** To within four. */
export function bitsOf([a, b]: Long): number {
  return 4 * (size(a) + size(b)).toString(16).length;
}

export class FixedPoint {
  readonly one: bigint;
  private readonly places: bigint;

  constructor(places: number) {
    this.places = BigInt(places);
    this.one = 1n << this.places;
  }

  of(value: number, shift = this.places): bigint {
    return Number.isInteger(value) ? BigInt(value) << shift : this.of(value * 2 ** 32, shift - 32n);
  }

  toNumber(value: bigint): number {
    const dropped = Math.max(0, bitsOf([value, 0n]) - 256);
    return Number(value >> BigInt(dropped)) * 2 ** -256 * 2 ** (dropped + 256 - Number(this.places));
  }

  times(a: bigint, b: bigint): bigint {
    return (a * b) >> this.places;
  }

  over(a: bigint, b: bigint): bigint {
    return (a << this.places) / b;
  }

  dot(a: readonly bigint[], b: readonly bigint[]): bigint {
    return a.reduce((total, entry, n) => total + entry * b[n], 0n) >> this.places;
  }

  complex(re: number, im = 0): Long {
    return [this.of(re), this.of(im)];
  }

  complexTimes([a, b]: Long, [c, d]: Long): Long {
    return [(a * c - b * d) >> this.places, (a * d + b * c) >> this.places];
  }

  complexOver([a, b]: Long, [c, d]: Long): Long {
    return [this.over(a * c + b * d, c * c + d * d), this.over(b * c - a * d, c * c + d * d)];
  }

  /** The series for a small part of z, squared again and again. */
  exp(z: Long): Long {
    const halvings = Math.max(0, bitsOf(z) - Number(this.places) + 4);
    const small: Long = [z[0] >> BigInt(halvings), z[1] >> BigInt(halvings)];
    let value = this.complex(1);
    for (let n = 1n, term = value; term[0] || term[1]; n++) {
      const [re, im] = this.complexTimes(term, small);
      term = [re / n, im / n];
      value = sum(value, term);
    }
    for (let n = 0; n < halvings; n++) value = this.complexTimes(value, value);
    return value;
  }

  /**
   * All roots of a monic polynomial, by Weierstrass's iteration from some guesses, until they move by less than `least`.
   * `others` gives the roots that are known from those, such as their conjugates.
   */
  roots(valueAt: (z: Long) => Long, guesses: Long[], least: bigint, others = (_: Long[]): Long[] => []): Long[] {
    const roots = [...guesses];
    for (let round = 0n; round < 2n * this.places; round++) {
      let largest = 0n;
      for (const [n, root] of roots.entries()) {
        const rest = [...roots.filter((_, m) => m !== n), ...others(roots)];
        const gaps = rest.reduce((all, other) => this.complexTimes(all, minus(root, other)), this.complex(1));
        const step = this.complexOver(valueAt(root), gaps);
        roots[n] = minus(root, step);
        largest += size(step[0]) + size(step[1]);
      }
      if (largest < least) return roots;
    }
    throw new Error("the roots of a polynomial did not converge");
  }
}
