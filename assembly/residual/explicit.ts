/** The rest of the residual: E, the projection of (f(|u|²) − V) u − g. Its factor i is left to the stages. */
import { ExplicitKind, ExplicitOutput, REGISTER_BYTES, Register, SMALLEST_S } from "../abi";
import { entry, minus, plus, plusScaledI, scaled } from "../complex";
import { evaluate, output, placePoints, register, setTime } from "../expression/machine";
import { cubicAtPoints, cubicQuinticAtPoints, polynomialAtPoints, toModes, toPoints } from "../imports";
import { address, clearSpareLane, endPair, firstPair, pairsInBlock } from "../range";
import { Program, Range } from "../records";
import { ENTRY, get, setEntry, sub, VECTOR } from "../simd";

/** @inline */
export function tableAt(range: Range, table: i32, pair: i32): usize {
  return range.grid.tables + <usize>(table * ((range.grid.cells + 1) >> 1) + pair) * range.rule.points * VECTOR;
}

/** What the solves leave out of the potential in a block, if E is to make up for it; otherwise zeros. @inline */
export function remaindersOf(range: Range, first: i32, withRemainder: bool): usize {
  const table = range.grid.remainders;
  return withRemainder && table ? table + <usize>first * range.rule.points * VECTOR : range.zeros;
}

/** Runs a program at the Gauss points of a block. Its register s must be filled. */
export function evaluateAtPoints(range: Range, program: Program, first: i32, time: f64): void {
  const pairs = pairsInBlock(range, first);
  const grid = range.grid;
  const rule = range.rule;
  if (program.usesX)
    placePoints(program, grid.centres + first * VECTOR, grid.widths + first * VECTOR, pairs, rule.nodes, rule.points);
  for (let table = 0; table < program.tables; table++)
    memory.copy(
      register(program, program.firstInput + table),
      tableAt(range, table, first),
      pairs * rule.points * VECTOR,
    );
  setTime(program, time);
  evaluate(program, pairs * rule.points);
}

/** @inline */
function outputAt(outputs: usize, name: ExplicitOutput, point: i32): v128 {
  return get(outputs + name * REGISTER_BYTES, point);
}

/** values ← (rate − remainder) × values − source, folded. @inline */
function applyAndFold(range: Range, pairs: i32, remainders: usize, hasComplexRate: bool, hasSource: bool): void {
  const points = range.rule.points;
  let outputs = output(range.explicit, 0);
  let values = range.pointValues;
  for (; pairs > 0; pairs--) {
    for (let left = points; left > 0; left -= 2) {
      const term = new ComplexRegisters(2);
      for (let side = 0; side < 2; side++) {
        const u = entry(values, side);
        const rate = sub(outputAt(outputs, ExplicitOutput.RateRe, side), get(remainders, side));
        term[side] = scaled(rate, u);
        if (hasComplexRate) term[side] = plusScaledI(term[side], outputAt(outputs, ExplicitOutput.RateIm, side), u);
        if (hasSource) {
          const source = complex(
            outputAt(outputs, ExplicitOutput.SourceRe, side),
            outputAt(outputs, ExplicitOutput.SourceIm, side),
          );
          term[side] = minus(term[side], source);
        }
      }
      // The centre has no mirror image.
      if (left === 1) {
        setEntry(values, 0, term[0]);
        values += ENTRY;
        outputs += VECTOR;
        remainders += VECTOR;
        break;
      }
      setEntry(values, 0, plus(term[0], term[1]));
      setEntry(values, 1, minus(term[0], term[1]));
      values += 2 * ENTRY;
      outputs += 2 * VECTOR;
      remainders += 2 * VECTOR;
    }
  }
}

function programAtPoints(range: Range, u: usize, first: i32, time: f64, remainders: usize): void {
  const pairs = pairsInBlock(range, first);
  toPoints(range, u, pairs, register(range.explicit, Register.S), SMALLEST_S);
  evaluateAtPoints(range, range.explicit, first, time);
  const form = <i32>range.equation.hasComplexRate + 2 * <i32>range.equation.hasSource;
  for (let known = 0; known < 4; known++)
    if (form === known) applyAndFold(range, pairs, remainders, known % 2 === 1, known > 1);
}

/** Writes E for the block of a solution at `u`. */
export function explicitTerm(range: Range, u: usize, first: i32, time: f64, withRemainder: bool, out: usize): void {
  const kind = range.equation.explicitKind;
  const pairs = pairsInBlock(range, first);
  const remainders = remaindersOf(range, first, withRemainder);
  if (kind === ExplicitKind.Program) programAtPoints(range, u, first, time, remainders);
  else if (kind === ExplicitKind.Polynomial || remainders !== range.zeros)
    polynomialAtPoints(range, u, pairs, remainders);
  else if (kind === ExplicitKind.Cubic) cubicAtPoints(range, u, pairs);
  else cubicQuinticAtPoints(range, u, pairs);
  toModes(range.rule, range.pointValues, pairs, out);
}

/** target = E(source) */
export function applyExplicit(range: Range, target: i32, source: i32, time: f64): void {
  for (let first = firstPair(range); first < endPair(range); first += range.blockPairs) {
    explicitTerm(range, address(range, source, first), first, time, false, address(range, target, first));
    clearSpareLane(range, address(range, target, first), first);
  }
}

/** Fills the grid's tables. */
export function tabulate(range: Range): void {
  for (let first = firstPair(range); first < endPair(range); first += range.blockPairs) {
    const bytes = pairsInBlock(range, first) * range.rule.points * VECTOR;
    evaluateAtPoints(range, range.tabulated, first, 0);
    for (let table = 0; table < range.grid.tableCount; table++)
      memory.copy(tableAt(range, table, first), output(range.tabulated, table), bytes);
  }
}
