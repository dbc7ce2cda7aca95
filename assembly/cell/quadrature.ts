/**
 * From modes to Gauss points and back. The points lie in mirrored pairs ±ξ, then the centre if their count is odd, so
 * the even and the odd modes are summed once for both. A basis table has a row of MODES vectors for each ξ ≥ 0.
 *
 * `toModes` takes folded values: the sum at ±ξ, then the difference.
 */
import { add, addProduct, dotTerm, ENTRY, get, im, mul, re, set, setEntry, sub, VECTOR } from "../simd";

const PAIR: usize = MODES * ENTRY;
const ROW: usize = MODES * VECTOR;

/** What `sample` gives at the points: u itself, or f(s)u for a monic f. Its leading coefficient goes into the weights. */
enum Form {
  Values = 0,
  /** f = s */
  Cubic = 1,
  /** f = s² + c₁s */
  CubicQuintic = 2,
  Polynomial = 3,
}

/** @inline */
function squaredModulus(real: v128, imaginary: v128): v128 {
  return addProduct(mul(real, real), imaginary, imaginary);
}

/** Horner's rule; the coefficients start at the constant term. @inline */
function rateAt(s: v128, linear: v128, coefficients: usize, degree: i32, form: Form): v128 {
  if (form === Form.Cubic) return s;
  if (form === Form.CubicQuintic) return mul(s, add(s, linear));
  let sum = get(coefficients, degree);
  for (let power = degree - 1; power >= 0; power--) sum = addProduct(get(coefficients, power), sum, s);
  return sum;
}

/** `constant` is c₁, or for the values what is added to s. @inline */
function sample(
  y: usize,
  out: usize,
  basis: usize,
  points: i32,
  pairs: i32,
  f: usize,
  degree: i32,
  constant: v128,
  form: Form,
): void {
  const lastRow = basis + (points >> 1) * ROW;
  for (const end = y + pairs * PAIR; y < end; y += PAIR) {
    const modeRe = new Registers(MODES);
    const modeIm = new Registers(MODES);
    for (let m = 0; m < MODES; m++) {
      modeRe[m] = re(y, m);
      modeIm[m] = im(y, m);
    }

    let row = basis;
    do {
      // Index 0 is the even modes' sum and then the point +ξ; index 1 the odd modes' and then −ξ.
      const uRe = new Registers(2);
      const uIm = new Registers(2);
      uRe[0] = modeRe[0];
      uIm[0] = modeIm[0];
      for (let m = 1; m < MODES; m++) {
        const value = get(row, m);
        uRe[m % 2] = dotTerm(m - 1, uRe[m % 2], value, modeRe[m]);
        uIm[m % 2] = dotTerm(m - 1, uIm[m % 2], value, modeIm[m]);
      }
      const evenRe = uRe[0];
      const evenIm = uIm[0];
      uRe[0] = add(evenRe, uRe[1]);
      uIm[0] = add(evenIm, uIm[1]);
      uRe[1] = sub(evenRe, uRe[1]);
      uIm[1] = sub(evenIm, uIm[1]);

      for (let side = 0; side < 2; side++) {
        const s = squaredModulus(uRe[side], uIm[side]);
        if (form === Form.Values) {
          setEntry(out, side, uRe[side], uIm[side]);
          set(f, side, add(s, constant));
        } else {
          const rate = rateAt(s, constant, f, degree, form);
          uRe[side] = mul(rate, uRe[side]);
          uIm[side] = mul(rate, uIm[side]);
        }
      }
      if (form === Form.Values) {
        f += 2 * VECTOR;
      } else {
        setEntry(out, 0, add(uRe[0], uRe[1]), add(uIm[0], uIm[1]));
        setEntry(out, 1, sub(uRe[0], uRe[1]), sub(uIm[0], uIm[1]));
      }
      out += 2 * ENTRY;
      row += ROW;
    } while (row < lastRow);

    if (points & 1) {
      let centreRe = modeRe[0];
      let centreIm = modeIm[0];
      for (let m = 2; m < MODES; m += 2) {
        const value = get(row, m);
        centreRe = addProduct(centreRe, value, modeRe[m]);
        centreIm = addProduct(centreIm, value, modeIm[m]);
      }
      const s = squaredModulus(centreRe, centreIm);
      if (form === Form.Values) {
        setEntry(out, 0, centreRe, centreIm);
        set(f, 0, add(s, constant));
        f += VECTOR;
      } else {
        const rate = rateAt(s, constant, f, degree, form);
        setEntry(out, 0, mul(rate, centreRe), mul(rate, centreIm));
      }
      out += ENTRY;
    }
  }
}

/** u and s = |u|² + tiny at the points. */
export function toPoints(y: usize, values: usize, basis: usize, points: i32, pairs: i32, s: usize, tiny: f64): void {
  sample(y, values, basis, points, pairs, s, 0, f64x2.splat(tiny), Form.Values);
}

/** |u|² u at the points, folded. */
export function cubicAtPoints(y: usize, out: usize, basis: usize, points: i32, pairs: i32): void {
  sample(y, out, basis, points, pairs, 0, 1, f64x2.splat(0), Form.Cubic);
}

/** f(|u|²) u at the points, folded. */
export function cubicQuinticAtPoints(y: usize, out: usize, basis: usize, points: i32, pairs: i32, f: usize): void {
  sample(y, out, basis, points, pairs, f, 2, get(f, 1), Form.CubicQuintic);
}

/** f(|u|²) u at the points, folded. */
export function polynomialAtPoints(
  y: usize,
  out: usize,
  basis: usize,
  points: i32,
  pairs: i32,
  f: usize,
  degree: i32,
): void {
  sample(y, out, basis, points, pairs, f, degree, f64x2.splat(0), Form.Polynomial);
}

/** The L2 projection of folded values; `weights` is the basis table times the weights, over each mode's mass. */
export function toModes(folded: usize, out: usize, weights: usize, points: i32, pairs: i32): void {
  for (const end = out + pairs * PAIR; out < end; out += PAIR, folded += points * ENTRY) {
    for (let parity = 0; parity < 2; parity++) {
      const sumRe = new Registers(MODES);
      const sumIm = new Registers(MODES);
      const firstRe = re(folded, parity);
      const firstIm = im(folded, parity);
      for (let m = parity; m < MODES; m += 2) {
        const weight = get(weights, m);
        sumRe[m] = mul(weight, firstRe);
        sumIm[m] = mul(weight, firstIm);
      }
      let row = weights + ROW;
      for (let at = folded + (2 + parity) * ENTRY; at < folded + points * ENTRY; at += 2 * ENTRY, row += ROW) {
        const valueRe = re(at, 0);
        const valueIm = im(at, 0);
        for (let m = parity; m < MODES; m += 2) {
          const weight = get(row, m);
          sumRe[m] = addProduct(sumRe[m], weight, valueRe);
          sumIm[m] = addProduct(sumIm[m], weight, valueIm);
        }
      }
      for (let m = parity; m < MODES; m += 2) setEntry(out, m, sumRe[m], sumIm[m]);
    }
  }
}
