/**
 * The stages of a collocation method, Y = u + Δt A (LY + iE(Y)). With A = TΛT⁻¹ and T⁻¹1 = 1, the linear part falls into s
 * solves with τ = Δt λ, and only E is iterated. A round has one of two forms:
 *
 *     direct:      P = u + iΔt ΛT⁻¹E(Y),                    Y ← T (I − τL)⁻¹ P,
 *     correction:  P = T⁻¹(Δt A (LY + iE(Y)) − (Y − u)),    Y ← Y + T (I − τL)⁻¹ P.
 *
 * The first is cheaper, but magnifies rounding by the condition number of T. The eigenvalues come in conjugate pairs, so
 * T is a real matrix after a butterfly on each pair.
 *
 * In a frame that turns at the frequency ω, L + iω stands for L. A shift σ leaves the stages as they are, but iterates
 * E − σY, and solves with L + iω + iσ. With ν = ω + σ, the systems are factored for τ′ = τ/(1 − iντ), since
 * (I − τ(L + iν))⁻¹ = (I − τ′L)⁻¹(1 + iντ′).
 */
import { ExplicitKind, Exterior, Vector } from "../abi";
import { entry, inBothLanes, minus, minusScaled, plus, plusScaled, times, timesI } from "../complex";
import { blockProduct, settleBlock } from "../measures/products";
import { address, clearSpareLane, endPair, firstPair, pairsInBlock, total } from "../range";
import { CollocationRound, Range, System } from "../records";
import { explicitTerm } from "../residual/explicit";
import { exteriorAt } from "../residual/walls";
import { linearTerm } from "../residual/weak-form";
import { ENTRY, setEntry, VECTOR } from "../simd";
import { eliminate, finishBlock, startBlock } from "../solve/block-circulant";
import { systemAt } from "../solve/factor";
import { transformAcross } from "../transform";

/** How much the squared change of one stage counts beside that of the result. */
const STAGE_WEIGHT: f64 = 0.1;

/** @inline */
function scratch(range: Range, index: i32): usize {
  assert(index < range.stageBlockCount, "the stages need more scratch space than the range has");
  return range.stageBlocks + index * range.stageBlockBytes;
}

/** @inline */
function bytesInBlock(range: Range, first: i32): usize {
  return pairsInBlock(range, first) * range.modes.pairBytes;
}

/** Writes E at a stage. A given one waits in the stage's predictor, which is not yet needed. */
function explicitAt(range: Range, round: CollocationRound, stage: i32, first: i32, out: usize): void {
  if (range.equation.explicitKind === ExplicitKind.Given)
    memory.copy(out, address(range, round.predictors + stage, first), bytesInBlock(range, first));
  else explicitTerm(range, address(range, round.values + stage, first), first, load<f64>(round.times + 8 * stage), out);
}

/** Leaves ΔtΛT⁻¹(E − σY) in the second half of the scratch space. */
function forcing(range: Range, round: CollocationRound, first: i32): void {
  const bytes = bytesInBlock(range, first);
  const hasExplicit = range.equation.explicitKind !== ExplicitKind.None;
  if (!hasExplicit && round.shift === 0) {
    for (let i = 0; i < round.stages; i++) memory.fill(scratch(range, round.stages + i), 0, bytes);
    return;
  }
  const shift = f64x2.splat(round.shift);
  for (let i = 0; i < round.stages; i++) {
    const term = scratch(range, i);
    if (hasExplicit) explicitAt(range, round, i, first, term);
    else memory.fill(term, 0, bytes);
    if (round.shift === 0) continue;
    const y = address(range, round.values + i, first);
    for (let at: usize = 0; at < bytes; at += ENTRY)
      setEntry(term + at, 0, minusScaled(entry(term + at, 0), shift, entry(y + at, 0)));
  }
  transformAcross(round.forcingToEigenbasis, scratch(range, 0), scratch(range, round.stages), bytes);
}

/** Leaves T⁻¹ of the residual over i in the same place. */
function residual(range: Range, round: CollocationRound, first: i32): void {
  const bytes = bytesInBlock(range, first);
  const hasExplicit = range.equation.explicitKind !== ExplicitKind.None;
  const term = hasExplicit ? range.explicitTerm : range.zeros;
  const u = address(range, Vector.Current, first);
  const frequency = f64x2.splat(round.frequency);
  for (let i = 0; i < round.stages; i++) {
    const time = load<f64>(round.times + 8 * i);
    const y = address(range, round.values + i, first);
    const slope = scratch(range, round.stages + i);
    const gap = scratch(range, i);
    linearTerm(range, round.values + i, first, exteriorAt(range, time), slope);
    if (hasExplicit) explicitAt(range, round, i, first, term);
    for (let at: usize = 0; at < bytes; at += ENTRY) {
      const rest = plusScaled(entry(term + at, 0), frequency, entry(y + at, 0));
      setEntry(slope + at, 0, minus(rest, timesI(entry(slope + at, 0))));
      setEntry(gap + at, 0, timesI(minus(entry(y + at, 0), entry(u + at, 0))));
    }
  }
  transformAcross(round.integration, scratch(range, round.stages), scratch(range, 0), bytes);
  transformAcross(round.toEigenbasis, scratch(range, 0), scratch(range, round.stages), bytes);
}

/** P = (1 + iντ′)(base + i(a ± ib)) for each conjugate pair, whose rows of T⁻¹ gave a and b. */
function startSolves(range: Range, round: CollocationRound, first: i32): void {
  const bytes = bytesInBlock(range, first);
  const base = round.isCorrection ? range.zeros : address(range, Vector.Current, first);
  const nu = round.frequency + round.shift;
  for (let j = 0; j < round.stages; j += 2) {
    const isPair = j + 1 < round.stages;
    const a = scratch(range, round.stages + j);
    const b = isPair ? a + range.stageBlockBytes : range.zeros;
    const upper = address(range, round.predictors + j, first);
    const lower = isPair ? upper + range.grid.vectorBytes : range.stageValue;
    const upperSystem = systemAt(round.systems, j);
    const lowerSystem = isPair ? systemAt(round.systems, j + 1) : upperSystem;
    const upperFactor = inBothLanes(1 - nu * upperSystem.tauIm, nu * upperSystem.tauRe);
    const lowerFactor = inBothLanes(1 - nu * lowerSystem.tauIm, nu * lowerSystem.tauRe);
    for (let at: usize = 0; at < bytes; at += ENTRY) {
      const part = entry(a + at, 0);
      const centre = complex(f64x2.sub(entry(base + at, 0).re, part.im), f64x2.add(entry(base + at, 0).im, part.re));
      const spread = entry(b + at, 0);
      const difference = minus(centre, spread);
      const sum = plus(centre, spread);
      if (nu === 0) {
        setEntry(upper + at, 0, difference);
        setEntry(lower + at, 0, sum);
      } else {
        setEntry(upper + at, 0, times(upperFactor, difference));
        setEntry(lower + at, 0, times(lowerFactor, sum));
      }
    }
    startBlock(range, upperSystem, first, upper);
    if (isPair) startBlock(range, lowerSystem, first, lower);
  }
}

/** T acts on the sum of each conjugate pair's solutions, and on i times their difference. */
function finishSolves(range: Range, round: CollocationRound, first: i32): void {
  const bytes = bytesInBlock(range, first);
  for (let j = 0; j < round.stages; j++) {
    const lower = scratch(range, j);
    finishBlock(
      range,
      systemAt(round.systems, j),
      first,
      address(range, round.predictors + j, first),
      lower,
      round.floor,
    );
    if (!(j & 1)) continue;
    const upper = scratch(range, j - 1);
    for (let at: usize = 0; at < bytes; at += ENTRY) {
      const a = entry(upper + at, 0);
      const b = entry(lower + at, 0);
      setEntry(upper + at, 0, plus(a, b));
      setEntry(lower + at, 0, complex(f64x2.sub(b.im, a.im), f64x2.sub(a.re, b.re)));
    }
  }
  transformAcross(round.fromEigenbasis, scratch(range, 0), address(range, round.values, first), bytes);
  for (let i = 0; i < round.stages; i++) clearSpareLane(range, address(range, round.values + i, first), first);
}

/** Writes the step's result to Vector.Next, and leaves its change in the range's `increment`. */
function updateResult(range: Range, round: CollocationRound, first: i32): void {
  const bytes = bytesInBlock(range, first);
  const u = address(range, Vector.Current, first);
  const next = address(range, Vector.Next, first);
  const sum = range.stageValue;
  const change = range.increment;
  memory.fill(sum, 0, bytes);
  for (let i = 0; i < round.stages; i++) {
    if (load<f64>(round.endWeights + 8 * i) === 0) continue;
    const weight = v128.load64_splat(round.endWeights + 8 * i);
    const y = address(range, round.values + i, first);
    for (let at: usize = 0; at < bytes; at += ENTRY) {
      setEntry(sum + at, 0, plusScaled(entry(sum + at, 0), weight, minus(entry(y + at, 0), entry(u + at, 0))));
    }
  }
  for (let at: usize = 0; at < bytes; at += ENTRY) {
    const result = plus(entry(u + at, 0), entry(sum + at, 0));
    setEntry(change + at, 0, minus(result, entry(next + at, 0)));
    setEntry(next + at, 0, result);
  }
}

/** Overwrites `old`. */
function squaredDistance(range: Range, old: usize, now: usize, first: i32): f64 {
  const bytes = bytesInBlock(range, first);
  for (let at: usize = 0; at < bytes; at += ENTRY) setEntry(old + at, 0, minus(entry(old + at, 0), entry(now + at, 0)));
  return blockProduct(range, old, old, first, false);
}

export function collocate(range: Range, round: CollocationRound): void {
  for (let first = firstPair(range); first < endPair(range); first += range.blockPairs) {
    if (round.isFirst) updateResult(range, round, first);
    if (round.isCorrection) residual(range, round, first);
    else forcing(range, round, first);
    startSolves(range, round, first);
  }
  for (let j = 0; j < round.stages; j++) {
    const exterior = round.isCorrection ? range.zeros : round.exteriors + j * Exterior.Size * VECTOR;
    eliminate(range, systemAt(round.systems, j), exterior, round.floor);
  }
  let mass: f64 = 0;
  let change: f64 = 0;
  for (let first = firstPair(range); first < endPair(range); first += range.blockPairs) {
    // The result alone may stand still while the stages do not, as it is so much more accurate.
    const middle = address(range, round.values + ((round.stages - 1) >> 1), first);
    memory.copy(range.explicitTerm, middle, bytesInBlock(range, first));
    finishSolves(range, round, first);
    change += STAGE_WEIGHT * squaredDistance(range, range.explicitTerm, middle, first);
    updateResult(range, round, first);
    change += blockProduct(range, range.increment, range.increment, first, false);
    mass += settleBlock(range, address(range, Vector.Next, first), first, round.floor);
  }
  mass = total(range, mass);
  change = total(range, change);
  if (range.index > 0) return;
  round.mass = mass;
  round.change = change;
}

/** v ← τL(I − τL)⁻¹v: what one solve adds to it. */
export function increment(range: Range, system: System, vector: i32, exterior: usize, floor: f64): void {
  for (let first = firstPair(range); first < endPair(range); first += range.blockPairs) {
    startBlock(range, system, first, address(range, vector, first));
  }
  eliminate(range, system, exterior ? exterior : range.zeros, floor);
  for (let first = firstPair(range); first < endPair(range); first += range.blockPairs) {
    const v = address(range, vector, first);
    finishBlock(range, system, first, v, range.stageValue, floor);
    memory.copy(v, range.increment, bytesInBlock(range, first));
    clearSpareLane(range, v, first);
  }
}
