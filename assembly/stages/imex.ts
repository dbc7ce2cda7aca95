/**
 * The IMEX Runge–Kutta stages. The first is u itself, with K = Lu; each later one solves Y = P + K, K = γΔt LY. A stage is
 * one pass over the cells, a block at a time.
 */
import { NO_VECTOR, Vector } from "../abi";
import { product } from "../measures/integrals";
import { settleBlock } from "../measures/products";
import { address, clearSpareLane, endPair, firstPair, total } from "../range";
import { Range } from "../records";
import { explicitTerm } from "../residual/explicit";
import { exteriorAt } from "../residual/walls";
import { linearTerm } from "../residual/weak-form";
import { eliminate, finishBlock, startBlock } from "../solve/block-circulant";
import { ImexBatch, ImexStage } from "./records";
import { applyExplicitUpdates, applyUpdates, stageAfter } from "./updates";

/** @inline */
function stageTime(batch: ImexBatch, start: f64, abscissa: f64): f64 {
  const time = start + abscissa * batch.dt;
  if (abscissa < 0 || abscissa > 1) return time;
  return max(batch.earliest, min(time, batch.latest));
}

/** Fills Vector.Next and returns this range's part of its mass. */
function step(range: Range, batch: ImexBatch, time: f64): f64 {
  const system = batch.system;
  const floor = batch.floor;
  let stage = changetype<ImexStage>(batch.stages);
  let mass: f64 = 0;
  for (let index = 0; index < batch.stageCount; index++, stage = stageAfter(stage)) {
    const exterior = stage.usesImplicit ? exteriorAt(range, stageTime(batch, time, stage.implicitAbscissa)) : 0;
    if (index > 0) eliminate(range, system, exterior, floor);
    for (let first = firstPair(range); first < endPair(range); first += range.blockPairs) {
      const value = index > 0 ? range.stageValue : address(range, Vector.Current, first);
      if (index > 0) finishBlock(range, system, first, address(range, stage.predictor, first), value, true, floor);
      else if (stage.usesImplicit) linearTerm(range, Vector.Current, first, exterior, range.increment);
      if (stage.usesExplicit)
        explicitTerm(range, value, first, stageTime(batch, time, stage.explicitAbscissa), false, range.explicitTerm);
      if (stage.usesImplicit) applyUpdates(range, stage, first);
      else applyExplicitUpdates(range, stage, first);

      if (index + 1 < batch.stageCount) {
        startBlock(range, system, first, address(range, stageAfter(stage).predictor, first));
      } else {
        clearSpareLane(range, address(range, Vector.Next, first), first);
        if (batch.errorVector !== NO_VECTOR) clearSpareLane(range, address(range, batch.errorVector, first), first);
        mass += settleBlock(range, address(range, Vector.Next, first), first, floor);
      }
    }
  }
  return mass;
}

/** Tries the batch's steps, up to the first whose mass or estimate passes its limit. The last that it tries is left to be judged. */
export function attemptImex(range: Range, batch: ImexBatch): void {
  let estimate: f64 = 0;
  for (let number = batch.from; ; number++, range.currentSlot ^= 1) {
    const mass = total(range, step(range, batch, batch.origin + number * batch.dt));
    if (batch.errorVector !== NO_VECTOR) {
      const squaredError = product(range, batch.errorVector, batch.errorVector, false);
      estimate = max(estimate, squaredError === 0 ? 0 : sqrt(squaredError / max(mass, batch.leastMass)));
    }
    if (number + 1 < batch.to && estimate <= batch.limit && mass <= batch.massLimit) continue;
    if (range.index > 0) return;
    batch.last = number;
    batch.mass = mass;
    batch.estimate = estimate;
    return;
  }
}
