/** A register machine for real expressions. Each instruction runs over a block of points, which hides its dispatch. */
import { Extent, Instruction, Op, REGISTER_BYTES, REGISTER_VECTORS, Register } from "../abi";
import { callFunction } from "../imports";
import { Program } from "../records";
import { add, addProduct, get, mul, set, sub, VECTOR } from "../simd";
import { erf, erfc } from "./error-function";
import { exp, fitsExp, fitsLog, fitsSine, log, sech, sine } from "./transcendental";

/** @inline */
function asNumber(mask: v128): v128 {
  return v128.and(mask, f64x2.splat(1));
}

/** @inline */
function vectorResult(op: Op, a: v128, b: usize, c: usize): v128 {
  if (op === Op.Add) return add(a, v128.load(b));
  if (op === Op.Sub) return sub(a, v128.load(b));
  if (op === Op.Mul) return mul(a, v128.load(b));
  if (op === Op.Div) return f64x2.div(a, v128.load(b));
  if (op === Op.Neg) return f64x2.neg(a);
  if (op === Op.Abs) return f64x2.abs(a);
  // These two pass on a NaN in the first operand only, and are several times faster than min and max.
  if (op === Op.Min) return f64x2.pmin(a, v128.load(b));
  if (op === Op.Max) return f64x2.pmax(a, v128.load(b));
  if (op === Op.Floor) return f64x2.floor(a);
  if (op === Op.Less) return asNumber(f64x2.lt(a, v128.load(b)));
  if (op === Op.Equal) return asNumber(f64x2.eq(a, v128.load(b)));
  if (op === Op.Select) return v128.bitselect(v128.load(b), v128.load(c), f64x2.ne(a, f64x2.splat(0)));
  if (op === Op.Sqrt) return f64x2.sqrt(a);
  if (op === Op.Exp) return exp(a);
  if (op === Op.Log) return log(a);
  if (op === Op.Sech) return sech(a);
  if (op === Op.Sin) return sine(a, 0);
  if (op === Op.Cos) return sine(a, 1);
  return a;
}

/** @inline */
function vectorLoop(op: Op, target: usize, a: usize, b: usize, c: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    v128.store(target + at, vectorResult(op, v128.load(a + at), b + at, c + at));
  }
}

function scalarResult(op: Op, a: f64, b: f64): f64 {
  if (op === Op.Exp) return Math.exp(a);
  if (op === Op.Log) return Math.log(a);
  if (op === Op.Sech) return 1 / Math.cosh(a);
  if (op === Op.Sin) return Math.sin(a);
  if (op === Op.Cos) return Math.cos(a);
  if (op === Op.Sinh) return Math.sinh(a);
  if (op === Op.Cosh) return Math.cosh(a);
  if (op === Op.Tanh) return Math.tanh(a);
  if (op === Op.Asinh) return Math.asinh(a);
  if (op === Op.Erf) return erf(a);
  if (op === Op.Erfc) return erfc(a);
  if (op === Op.Atan2) return Math.atan2(a, b);
  return Math.hypot(a, b);
}

/** A block with an argument out of the vector form's range goes to the scalar library. */
function fitsVectorForm(op: Op, a: usize, bytes: usize): bool {
  if (op < Op.Exp || op > Op.Cos) return op < Op.Exp;
  let all = i64x2.splat(-1);
  if (op === Op.Log) for (let at: usize = 0; at < bytes; at += VECTOR) all = v128.and(all, fitsLog(v128.load(a + at)));
  else if (op >= Op.Sin)
    for (let at: usize = 0; at < bytes; at += VECTOR) all = v128.and(all, fitsSine(v128.load(a + at)));
  else for (let at: usize = 0; at < bytes; at += VECTOR) all = v128.and(all, fitsExp(v128.load(a + at)));
  return i64x2.all_true(all);
}

function execute(op: Op, target: usize, a: usize, b: usize, c: usize, bytes: usize): void {
  if (fitsVectorForm(op, a, bytes)) {
    // Unrolled, this gives each operation up to Cos a loop of its own.
    for (let known = 1; known < 20; known++) if (op === known) vectorLoop(known, target, a, b, c, bytes);
    return;
  }
  for (let at: usize = 0; at < bytes; at += 8) {
    store<f64>(target + at, scalarResult(op, load<f64>(a + at), load<f64>(b + at)));
  }
}

/** @inline */
export function register(program: Program, index: i32): usize {
  assert(index >= 0 && index < program.registerCount, "the program has no such register");
  return program.registers + index * REGISTER_BYTES;
}

/** @inline */
export function output(program: Program, index: i32): usize {
  return register(program, Register.FirstOutput + index);
}

/** The program itself spreads t over the points, where it needs to. @inline */
export function setTime(program: Program, time: f64): void {
  set(register(program, Register.T), 0, f64x2.splat(time));
}

/** Fills x with the same reference points in some pairs of cells. */
export function placePoints(
  program: Program,
  centres: usize,
  widths: usize,
  pairs: i32,
  nodes: usize,
  points: i32,
): void {
  assert(pairs * points <= REGISTER_VECTORS, "there are more points than a register holds");
  let x = register(program, Register.X);
  for (let pair = 0; pair < pairs; pair++) {
    const centre = get(centres, pair);
    const halfWidth = mul(f64x2.splat(0.5), get(widths, pair));
    for (let q = 0; q < points; q++, x += VECTOR) set(x, 0, addProduct(centre, halfWidth, get(nodes, q)));
  }
}

/** @inline */
function operand(program: Program, code: usize, field: i32): usize {
  return register(program, load<i32>(code + 4 * field));
}

/** Runs a program on the first `count` vectors of its registers. */
export function evaluate(program: Program, count: i32): void {
  assert(count <= REGISTER_VECTORS, "there are more points than a register holds");
  let code = program.code;
  for (let op = load<i32>(code); op !== Op.Stop; code += 4 * Instruction.Size, op = load<i32>(code)) {
    const target = operand(program, code, Instruction.Target);
    const a = operand(program, code, Instruction.FirstOperand);
    const b = operand(program, code, Instruction.FirstOperand + 1);
    const c = operand(program, code, Instruction.FirstOperand + 2);
    const extent = load<i32>(code + 4 * Instruction.Extent);
    const vectors = extent === Extent.EveryPoint ? count : 1;
    if (op >= Op.Call) callFunction(code, target, a, b, c, 2 * vectors);
    else execute(op, target, a, b, c, vectors * VECTOR);
    if (extent !== Extent.Spread) continue;
    const value = get(target, 0);
    for (let v = 1; v < count; v++) set(target, v, value);
  }
}
