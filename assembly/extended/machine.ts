/** A register machine for double-double numbers, which serves every degree. Each instruction works through a block of cells. */
import { addProduct } from "../simd";
import { BLOCK_PAIRS, Code, Field, NUMBER_BYTES, Table } from "./abi";
import {
  choice,
  difference,
  exponent,
  isEqual,
  isLess,
  powerOfTwo,
  product,
  put,
  quotient,
  rescaled,
  root,
  sum,
  sumWithProduct,
  wholePart,
} from "./arithmetic";

const CODES = 16;

/** @inline */
function field(record: usize, index: i32): usize {
  return load<usize>(record + 4 * index);
}

/** An operand below the registers is a constant, which all cells share. @inline */
function stride(operand: usize, registers: usize): usize {
  return operand < registers ? 0 : NUMBER_BYTES;
}

/** @inline */
function compute(code: Code, instruction: usize, registers: usize, pairs: i32): void {
  let target = field(instruction, Field.Target);
  let a = field(instruction, Field.FirstOperand);
  let b = field(instruction, Field.FirstOperand + 1);
  let c = field(instruction, Field.FirstOperand + 2);
  const aStride = stride(a, registers);
  const bStride = stride(b, registers);
  const cStride = stride(c, registers);
  assert(target >= registers, "an instruction writes to a constant");
  const end = target + pairs * NUMBER_BYTES;
  for (; target < end; target += NUMBER_BYTES, a += aStride, b += bStride, c += cStride) {
    if (code === Code.Add) sum(target, a, b);
    if (code === Code.Sub) difference(target, a, b);
    if (code === Code.Mul) product(target, a, b);
    if (code === Code.AddProduct) sumWithProduct(target, a, b, c);
    if (code === Code.Scale) rescaled(target, a, b);
    if (code === Code.Div) quotient(target, a, b);
    if (code === Code.Sqrt) root(target, a);
    if (code === Code.Floor) wholePart(target, a);
    if (code === Code.Less) isLess(target, a, b);
    if (code === Code.Equal) isEqual(target, a, b);
    if (code === Code.Select) choice(target, a, b, c);
    if (code === Code.Exponent) exponent(target, a);
    if (code === Code.PowerOfTwo) powerOfTwo(target, a);
  }
}

/** With an odd count, what lies beside the last cell is read but never written. @inline */
function transfer(code: Code, instruction: usize, registers: usize, first: i32, cells: i32): void {
  let register = field(instruction, Field.Target);
  const step = stride(register, registers);
  const table = field(instruction, Field.FirstOperand);
  const highs = field(table, Table.High);
  const lows = field(table, Table.Low);
  const pairBytes = field(table, Table.PairBytes);
  let at = field(instruction, Field.FirstOperand + 1) * field(table, Table.EntryBytes) + first * pairBytes;
  for (; cells > <i32>(code === Code.Store); cells -= 2, at += pairBytes, register += step) {
    if (code === Code.Load) put(register, v128.load(highs + at), lows ? v128.load(lows + at) : f64x2.splat(0));
    else {
      v128.store(highs + at, v128.load(register));
      if (lows) v128.store(lows + at, v128.load(register, 16));
    }
  }
  if (cells < 1) return;
  store<f64>(highs + at, load<f64>(register));
  if (lows) store<f64>(lows + at, load<f64>(register, 16));
}

function runBlock(instruction: usize, registers: usize, first: i32, cells: i32): void {
  for (; field(instruction, Field.Code) !== Code.Stop; instruction += 4 * Field.Size) {
    const code = <Code>field(instruction, Field.Code);
    assert(code > Code.Stop && code < CODES, "there is no such instruction");
    // Unrolled, so that each code has a loop of its own.
    for (let known = 1; known < CODES; known++) {
      if (code === known) {
        if (known <= Code.Store) transfer(known, instruction, registers, first, cells);
        else compute(known, instruction, registers, (cells + 1) >> 1);
      }
    }
  }
}

export function run(instructions: usize, registers: usize, cells: i32): void {
  for (let first = 0; 2 * first < cells; first += BLOCK_PAIRS) {
    runBlock(instructions, registers, first, min(2 * BLOCK_PAIRS, cells - 2 * first));
  }
}

/** a + bc. Relaxed SIMD may round the product, and then the variant that counts on fusing them is of no use. */
export function multiplyAdd(a: f64, b: f64, c: f64): f64 {
  return f64x2.extract_lane(addProduct(f64x2.splat(a), f64x2.splat(b), f64x2.splat(c)), 0);
}
