/** The IMEX Runge–Kutta loop. Each stage is one pass over the cells, a block at a time. */
import { Halt, NO_VECTOR, Stage, Vector } from "../abi";
import { explicitTerm } from "./explicit";
import { prepareOperator, product } from "./functionals";
import { settle } from "./imports";
import { eliminate, finishBlock, startBlock } from "./interfaces";
import { address, clearSpareLane, pairCount, pairsInBlock, total, widthsAt } from "./range";
import {
  blockImplicit,
  blockPairs,
  blockStage,
  errorVector,
  firstStageImplicit,
  masses,
  plainCells,
  plainInterfaces,
  stageCells,
  stageCount,
  stageInterfaces,
  stages,
  swapSlots,
} from "./settings";
import { applyExplicitUpdates, applyUpdates, UPDATE_BYTES } from "./updates";

/** Why `advance` returned. */
export let halt: Halt = Halt.Done;
/** ∫|u|² after the last step tried. */
export let mass: f64 = 0;
/** The largest relative error estimate among the steps tried. */
export let errorEstimate: f64 = 0;

/** @inline */
function field(stage: usize, name: Stage): f64 {
  return load<f64>(stage + 8 * name);
}

/** Fills Vector.Next and returns this range's part of its mass. */
function step(time: f64, dt: f64, floor: f64): f64 {
  let stage = stages;
  let rangeMass: f64 = 0;
  for (let index = 0; index < stageCount; index++) {
    const stageTime = time + field(stage, Stage.Abscissa) * dt;
    const predictor = <i32>field(stage, Stage.Predictor);
    const updateCount = <i32>field(stage, Stage.UpdateCount);
    const updates = stage + 8 * Stage.Size;
    stage = updates + updateCount * UPDATE_BYTES;

    if (index > 0) eliminate(stageInterfaces, stageTime, floor);
    else if (firstStageImplicit) prepareOperator(Vector.Current, stageTime, floor);
    for (let first = 0; first < pairCount(); first += blockPairs) {
      const pairs = pairsInBlock(first);
      if (index > 0) finishBlock(predictor, first, stageCells, stageInterfaces, blockImplicit, floor);
      else if (firstStageImplicit)
        finishBlock(Vector.Current, first, plainCells, plainInterfaces, blockImplicit, floor);
      explicitTerm(index > 0 ? blockStage : address(Vector.Current, first), first, pairs, stageTime);
      if (index > 0 || firstStageImplicit) applyUpdates(updates, updateCount, first, pairs);
      else applyExplicitUpdates(updates, updateCount, first, pairs);

      if (index + 1 < stageCount) {
        startBlock(<i32>field(stage, Stage.Predictor), first, stageCells);
      } else {
        clearSpareLane(Vector.Next, first);
        if (errorVector !== NO_VECTOR) clearSpareLane(errorVector, first);
        rangeMass += settle(address(Vector.Next, first), masses, widthsAt(first), pairs, floor);
      }
    }
  }
  return rangeMass;
}

/**
 * Takes steps number `from` to `to` − 1 of length dt, counted from `origin`, and returns the number of the first not
 * taken. A step whose mass passes `massLimit`, or whose estimate passes `tolerance`, leaves the solution as it was.
 */
export function advance(origin: f64, dt: f64, from: f64, to: f64, floor: f64, massLimit: f64, tolerance: f64): f64 {
  halt = Halt.Done;
  errorEstimate = 0;
  for (; from < to; from++) {
    mass = total(step(origin + from * dt, dt, floor));
    if (errorVector !== NO_VECTOR) {
      const squaredError = product(errorVector, errorVector, false);
      errorEstimate = max(errorEstimate, squaredError === 0 ? 0 : sqrt(squaredError / mass));
      if (!(errorEstimate <= tolerance && isFinite(mass))) halt = Halt.Rejected;
    }
    if (halt === Halt.Done && !(mass <= massLimit)) halt = Halt.BlowUp;
    if (halt !== Halt.Done) break;
    swapSlots();
  }
  return from;
}
