/**
 * From modes to Gauss points and back. The points lie in mirrored pairs ±ξ, then the centre if their count is odd, so
 * the even and the odd modes are summed once for both. A basis table has a row of MODES vectors for each ξ ≥ 0.
 *
 * `toModes` takes folded values: the sum at ±ξ, then the difference.
 */
import { entry, minus, plus, plusScaled, scaled, sumTerm } from "../complex";
import { Range, Rule } from "../records";
import { add, addProduct, dotTerm, ENTRY, get, mul, set, setEntry, squaredModulus, sub, VECTOR } from "../simd";

const PAIR: usize = MODES * ENTRY;
const ROW: usize = MODES * VECTOR;

/** At low degrees a loop over the points costs a third as much as its work, so the default rule has them written out. */
const IS_LOW_DEGREE = MODES <= 5;

/** @inline */
function isDefault(rule: Rule): bool {
  return rule.points === 2 * MODES - 1;
}

const EVEN = 0;
const ODD = 1;

/** What `sample` gives at the points: u itself, or f(s)u for a monic f. */
enum Form {
  Values = 0,
  /** f = s */
  Cubic = 1,
  /** f = s² + c₁s */
  CubicQuintic = 2,
  /** Any f, less a table of remainders. */
  Polynomial = 3,
}

/** Horner's rule; the coefficients start at the constant term. @inline */
function rateAt(s: v128, linear: v128, coefficients: usize, degree: i32, remainder: usize, form: Form): v128 {
  if (form === Form.Cubic) return s;
  if (form === Form.CubicQuintic) return mul(s, add(s, linear));
  let sum = get(coefficients, degree);
  for (let power = degree - 1; power >= 0; power--) sum = addProduct(get(coefficients, power), sum, s);
  return sub(sum, get(remainder, 0));
}

/**
 * Fills the range's `pointValues`. `constant` is c₁, or for the values what is added to s. `table` has a vector for each point:
 * it gets s beside the values, and holds the remainders of a polynomial. @inline
 */
function sample(range: Range, u: usize, pairs: i32, table: usize, constant: v128, form: Form, writtenOut: bool): void {
  assert(range.modes.count === MODES, "the kernel is for another degree");
  assert(pairs <= range.blockPairs, "the cells do not fit the range's scratch space");
  const basis = range.rule.values;
  const points = writtenOut ? 2 * MODES - 1 : range.rule.points;
  const f = range.equation.polynomial;
  const degree = range.equation.degree;
  const lastRow = basis + (points >> 1) * ROW;
  let out = range.pointValues;
  for (const end = u + pairs * PAIR; u < end; u += PAIR) {
    const mode = new ComplexRegisters(MODES);
    for (let m = 0; m < MODES; m++) mode[m] = entry(u, m);

    let row = basis;
    do {
      for (let q = 0; q < MODES - 1; q++) {
        if (q === 0 || (IS_LOW_DEGREE && writtenOut)) {
          const sum = new ComplexRegisters(2);
          sum[EVEN] = mode[0];
          for (let m = 1; m < MODES; m++) {
            const value = get(row, q * MODES + m);
            sum[m % 2] = sumTerm(m - 1, sum[m % 2], value, mode[m]);
          }
          let right = plus(sum[EVEN], sum[ODD]);
          let left = minus(sum[EVEN], sum[ODD]);
          if (form === Form.Values) {
            setEntry(out, 2 * q, right);
            setEntry(out, 2 * q + 1, left);
            set(table, 0, add(squaredModulus(right), constant));
            set(table, 1, add(squaredModulus(left), constant));
          } else {
            const rightRate = rateAt(squaredModulus(right), constant, f, degree, table, form);
            const leftRate = rateAt(squaredModulus(left), constant, f, degree, table + VECTOR, form);
            right = scaled(rightRate, right);
            left = scaled(leftRate, left);
            setEntry(out, 2 * q + EVEN, plus(right, left));
            setEntry(out, 2 * q + ODD, minus(right, left));
          }
          table += 2 * VECTOR;
        }
      }
      out += (writtenOut ? MODES - 1 : 1) * 2 * ENTRY;
      row += ROW;
    } while (!writtenOut && row < lastRow);

    if (points & 1) {
      let centre = mode[0];
      for (let m = 2; m < MODES; m += 2) {
        const value = get(lastRow, m);
        centre = plusScaled(centre, value, mode[m]);
      }
      if (form === Form.Values) {
        setEntry(out, 0, centre);
        set(table, 0, add(squaredModulus(centre), constant));
      } else {
        const rate = rateAt(squaredModulus(centre), constant, f, degree, table, form);
        setEntry(out, 0, scaled(rate, centre));
      }
      table += VECTOR;
      out += ENTRY;
    }
  }
}

/** u and s = |u|² + tiny at the points. */
export function toPoints(range: Range, u: usize, pairs: i32, densities: usize, tiny: f64): void {
  sample(range, u, pairs, densities, f64x2.splat(tiny), Form.Values, false);
}

// Functions of their own, or binaryen would merge them with the loops.
function cubicWrittenOut(range: Range, u: usize, pairs: i32): void {
  sample(range, u, pairs, 0, f64x2.splat(0), Form.Cubic, true);
}

function cubicQuinticWrittenOut(range: Range, u: usize, pairs: i32): void {
  sample(range, u, pairs, 0, get(range.equation.polynomial, 1), Form.CubicQuintic, true);
}

/** |u|² u at the points, folded. */
export function cubicAtPoints(range: Range, u: usize, pairs: i32): void {
  if (IS_LOW_DEGREE && isDefault(range.rule)) cubicWrittenOut(range, u, pairs);
  else sample(range, u, pairs, 0, f64x2.splat(0), Form.Cubic, false);
}

/** f(|u|²) u at the points, folded. */
export function cubicQuinticAtPoints(range: Range, u: usize, pairs: i32): void {
  if (IS_LOW_DEGREE && isDefault(range.rule)) cubicQuinticWrittenOut(range, u, pairs);
  else sample(range, u, pairs, 0, get(range.equation.polynomial, 1), Form.CubicQuintic, false);
}

/** (f(|u|²) − remainder) u at the points, folded. */
export function polynomialAtPoints(range: Range, u: usize, pairs: i32, remainders: usize): void {
  sample(range, u, pairs, remainders, f64x2.splat(0), Form.Polynomial, false);
}

function toModesInLoops(rule: Rule, folded: usize, pairs: i32, out: usize): void {
  const weights = rule.projection;
  const points = rule.points;
  for (const end = out + pairs * PAIR; out < end; out += PAIR, folded += points * ENTRY) {
    // Four modes of one parity at a time fit the registers.
    for (let group = 0; group < 4; group++) {
      if (8 * (group >> 1) + (group % 2) < MODES) {
        const sum = new ComplexRegisters(16);
        const first = entry(folded, group % 2);
        for (let m = 8 * (group >> 1) + (group % 2); m < 8 * (group >> 1) + 8; m += 2) {
          if (m < MODES) {
            const weight = get(weights, m);
            sum[m] = scaled(weight, first);
          }
        }
        let row = weights + ROW;
        for (let at = folded + (2 + (group % 2)) * ENTRY; at < folded + points * ENTRY; at += 2 * ENTRY, row += ROW) {
          const value = entry(at, 0);
          for (let m = 8 * (group >> 1) + (group % 2); m < 8 * (group >> 1) + 8; m += 2) {
            if (m < MODES) {
              const weight = get(row, m);
              sum[m] = plusScaled(sum[m], weight, value);
            }
          }
        }
        for (let m = 8 * (group >> 1) + (group % 2); m < 8 * (group >> 1) + 8; m += 2)
          if (m < MODES) setEntry(out, m, sum[m]);
      }
    }
  }
}

/** The weights of one parity stay in registers through the block. */
function toModesWrittenOut(weights: usize, folded: usize, pairs: i32, out: usize): void {
  for (let parity = 0; parity < 2; parity++) {
    const weight = new Registers(MODES * MODES);
    for (let q = 0; q < MODES - parity; q++)
      for (let m = parity; m < MODES; m += 2) weight[q * MODES + m] = get(weights, q * MODES + m);
    let from = folded;
    let to = out;
    for (const end = out + pairs * PAIR; to < end; to += PAIR, from += (2 * MODES - 1) * ENTRY) {
      for (let part = 0; part < 2; part++) {
        const value = new Registers(MODES);
        for (let q = 0; q < MODES - parity; q++) value[q] = get(from, 4 * q + 2 * parity + part);
        for (let m = parity; m < MODES; m += 2) {
          let sum = value[0];
          for (let q = 0; q < MODES - parity; q++) sum = dotTerm(q, sum, weight[q * MODES + m], value[q]);
          set(to, 2 * m + part, sum);
        }
      }
    }
  }
}

/** The L2 projection of folded values. */
export function toModes(rule: Rule, folded: usize, pairs: i32, out: usize): void {
  if (IS_LOW_DEGREE && isDefault(rule)) toModesWrittenOut(rule.projection, folded, pairs, out);
  else toModesInLoops(rule, folded, pairs, out);
}
