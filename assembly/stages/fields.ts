/** Work on a vector in all the fields that evolve. Each function takes the range of the first. */
import { product } from "../measures/integrals";
import { exists } from "../range";
import { Range } from "../records";
import { combine, mix } from "../vectors";

/** The real or the imaginary part of ∫ā b. */
export function productOfAll(first: Range, a: i32, b: i32, imaginary: bool): f64 {
  let sum: f64 = 0;
  for (let field = first; exists(field); field = field.nextField) sum += product(field, a, b, imaginary);
  return sum;
}

/** ‖vector‖ as an error, with the fields' weights. */
export function errorNorm(first: Range, vector: i32): f64 {
  let sum: f64 = 0;
  for (let field = first; exists(field); field = field.nextField)
    sum += field.weight * product(field, vector, vector, false);
  return sqrt(sum);
}

/** Gives each field the weight that src/discrete/field-scales.ts would for its `mass`. Returns the mass of all. */
export function weighFields(first: Range, leastShare: f64): f64 {
  let mass: f64 = 0;
  let strongest: f64 = 0;
  for (let field = first; exists(field); field = field.nextField) {
    mass += field.mass;
    strongest = max(strongest, max(field.mass, field.equation.squaredScale));
  }
  for (let field = first; exists(field); field = field.nextField) {
    const own = max(max(field.mass, field.equation.squaredScale), leastShare * strongest);
    field.weight = own > 0 ? strongest / own : 1;
  }
  return mass;
}

/** target = e^{i angle} source */
export function turnAll(first: Range, target: i32, source: i32, angle: f64): void {
  if (angle === 0 && target === source) return;
  const re = Math.cos(angle);
  const im = Math.sin(angle);
  for (let field = first; exists(field); field = field.nextField) combine(field, target, source, re, im, source, 0, 0);
}

export function mixAll(first: Range, matrix: usize, rows: i32, columns: i32, source: i32, target: i32): void {
  for (let field = first; exists(field); field = field.nextField) mix(field, matrix, rows, columns, source, target);
}
