/** Terms that read several inputs at the Gauss points: other fields, derivatives and integrals. */
import { FROM_COMMAND, REGISTER_BYTES, SMALLEST_S } from "../abi";
import { entry, minus, plus, scaled, zero } from "../complex";
import { output, register } from "../expression/machine";
import { toModes, toPoints } from "../imports";
import { address, clearSpareLane, endPair, firstPair, pairsInBlock, total, widthOf } from "../range";
import { Coupling, Operand, Range } from "../records";
import { ENTRY, get, laneSum, set, setEntry, VECTOR } from "../simd";
import { evaluateAtPoints } from "./explicit";

/** @inline */
function operandOf(job: Coupling, index: i32): Operand {
  return changetype<Operand>(job.operands + index * offsetof<Operand>());
}

/** @inline */
function blockOf(operand: Operand, commanded: i32, first: i32): usize {
  return address(operand.owner, operand.vector === FROM_COMMAND ? commanded : operand.vector, first);
}

/** Fills three registers: Re u, Im u and |u|². */
function readInput(owner: Range, u: usize, pairs: i32, registers: usize): void {
  toPoints(owner, u, pairs, registers + 2 * REGISTER_BYTES, SMALLEST_S);
  const values = owner.pointValues;
  for (let n = 0, count = pairs * owner.rule.points; n < count; n++) {
    set(registers, n, entry(values, n).re);
    set(registers + REGISTER_BYTES, n, entry(values, n).im);
  }
}

/** Projects the real and the imaginary parts that two registers hold. */
function writeOutput(owner: Range, registers: usize, pairs: i32, out: usize): void {
  const points = owner.rule.points;
  let folded = owner.pointValues;
  for (let pair = 0; pair < pairs; pair++, registers += points * VECTOR, folded += points * ENTRY) {
    for (let q = 0; q < points; q += 2) {
      const right = complex(get(registers, q), get(registers + REGISTER_BYTES, q));
      // The centre has no mirror image.
      if (q + 1 === points) {
        setEntry(folded, q, right);
        break;
      }
      const left = complex(get(registers, q + 1), get(registers + REGISTER_BYTES, q + 1));
      setEntry(folded, q, plus(right, left));
      setEntry(folded, q + 1, minus(right, left));
    }
  }
  toModes(owner.rule, owner.pointValues, pairs, out);
}

/** `jobs` lists the address of each thread's `Coupling`. */
export function applyCoupling(range: Range, jobs: usize, target: i32, source: i32, time: f64): void {
  const job = changetype<Coupling>(load<u32>(jobs + 4 * range.index));
  for (let first = firstPair(range); first < endPair(range); first += range.blockPairs) {
    const pairs = pairsInBlock(range, first);
    for (let n = 0; n < job.inputs; n++) {
      const input = operandOf(job, n);
      readInput(
        input.owner,
        blockOf(input, source, first),
        pairs,
        register(job.program, job.program.firstInput + 3 * n),
      );
    }
    evaluateAtPoints(range, job.program, first, time);
    for (let n = 0; n < job.outputs; n++) {
      const result = operandOf(job, job.inputs + n);
      writeOutput(result.owner, output(job.program, 2 * n), pairs, blockOf(result, target, first));
      clearSpareLane(range, blockOf(result, target, first), first);
    }
  }
}

/** Replaces a vector by the constant that is its integral over the domain. */
export function spreadIntegral(range: Range, vector: i32): void {
  let sum = zero();
  for (let pair = firstPair(range); pair < endPair(range); pair++)
    sum = plus(sum, scaled(widthOf(range, pair), entry(address(range, vector, pair), 0)));
  const re = total(range, laneSum(sum.re));
  const im = total(range, laneSum(sum.im));
  for (let pair = firstPair(range); pair < endPair(range); pair++) {
    memory.fill(address(range, vector, pair), 0, range.modes.pairBytes);
    setEntry(address(range, vector, pair), 0, complex(f64x2.splat(re), f64x2.splat(im)));
  }
}
