/**
 * One try of a Radau or Gauss step, in all fields: guess the stages, iterate on them, and measure the polynomial p in time that
 * passes through them. Its Legendre coefficients a_m stay in their vectors, as the next step's guess.
 */
import { Vector } from "../abi";
import { address, clearSpareLane, endPair, exists, firstPair, synchronise, systemAt } from "../range";
import { Range } from "../records";
import { exteriorAt } from "../residual/walls";
import { increment } from "../solve/block-circulant";
import { combine, mix } from "../vectors";
import { errorNorm, mixAll, productOfAll, turnAll } from "./fields";
import { iterate } from "./iteration";
import { CollocationStep } from "./records";
import { coupleFields, explicitAt } from "./round";

const FIRST_SCRATCH = Vector.FirstSpare;
const SECOND_SCRATCH = Vector.FirstSpare + 1;

/** Of an instant, from 0 to 1. @inline */
function nodeOf(step: CollocationStep, instant: i32): f64 {
  return instant ? load<f64>(step.tableau.nodes + 8 * (instant - 1)) : 0;
}

/** Y_i = u + p(t_i) − p(t) with the last step's p, in that step's frame, and then turned into this one's. */
export function guessStages(range: Range, step: CollocationStep): void {
  const instants = step.tableau.stages + 1;
  const columns = step.historyDegree + 1;
  const matrix = range.stageMatrix;
  for (let i = 0; i < instants; i++) {
    const x = step.historyPlace + step.historyStretch * nodeOf(step, i);
    let before: f64 = 0;
    let legendre: f64 = 1;
    for (let m = 0; m < columns; m++) {
      store<f64>(matrix + 8 * (i * columns + m), legendre);
      const next = (<f64>(2 * m + 1) * x * legendre - <f64>m * before) / <f64>(m + 1);
      before = legendre;
      legendre = next;
    }
  }
  for (let row = matrix + 8 * (instants - 1) * columns; row >= matrix; row -= 8 * columns)
    for (let m = 1; m < columns; m++) store<f64>(row + 8 * m, load<f64>(row + 8 * m) - load<f64>(matrix + 8 * m));
  turnAll(range, Vector.Coefficients, Vector.Current, -step.historyAngle);
  mixAll(range, matrix + 8 * columns, instants - 1, columns, Vector.Coefficients, step.values + 1);
  turnAll(range, step.values, Vector.Current, 0);
  for (let i = 1; i < instants; i++)
    turnAll(range, step.values + i, step.values + i, step.historyAngle + step.historyTurn * nodeOf(step, i));
  synchronise(range);
}

/** −Im⟨p, p′⟩/⟨p, p⟩ in the middle of the step. From the equation instead, the faint fast waves of rough data would outweigh the rest. */
function meanFrequency(range: Range, step: CollocationStep): f64 {
  mixAll(range, step.tableau.toMiddle, 2, step.tableau.stages + 1, Vector.Coefficients, FIRST_SCRATCH);
  const mass = productOfAll(range, FIRST_SCRATCH, FIRST_SCRATCH, false);
  return mass > 0 ? -productOfAll(range, FIRST_SCRATCH, SECOND_SCRATCH, true) / (mass * step.dt) : 0;
}

/**
 * The step's error, from its defect δ = u′ − p′ at the start; src/time/collocation-error.ts has the reasoning. Each system applies
 * K = τL(I − τL)⁻¹ to it. The first takes it as (I − τL)⁻¹τδ = K(u + w) + w, with w = τ(iE − p′).
 */
function errorByDefect(range: Range, step: CollocationStep): f64 {
  const tableau = step.tableau;
  const error = FIRST_SCRATCH;
  const w = SECOND_SCRATCH;
  const scale = load<f64>(tableau.toLegendre + 8 * tableau.stages * (tableau.stages + 1));
  coupleFields(range, step, 0, error, true);
  for (let field = range; exists(field); field = field.nextField) {
    for (let first = firstPair(field); first < endPair(field); first += field.blockPairs) {
      explicitAt(field, step, 0, error, first, true, address(field, error, first));
      clearSpareLane(field, address(field, error, first), first);
    }
    const system = systemAt(field, 0);
    mix(field, tableau.toStartSlope, 1, tableau.stages + 1, Vector.Coefficients, w);
    combine(field, w, w, system.tauRe / step.dt, system.tauIm / step.dt, error, -system.tauIm, system.tauRe);
    combine(field, error, Vector.Current, 1, 0, w, 1, 0);
    increment(field, system, error, exteriorAt(field, load<f64>(step.times)), step.floor);
    combine(field, error, error, scale, 0, w, scale, 0);
    for (let j = 1; j < tableau.stages; j++) increment(field, systemAt(field, j), error, 0, step.floor);
  }
  return errorNorm(range, error);
}

/** Leaves the step's result in Vector.Next. */
export function attemptCollocation(range: Range, step: CollocationStep): void {
  const isLead = range.index === 0;
  const instants = step.tableau.stages + 1;
  guessStages(range, step);
  const hasConverged = iterate(range, step);
  if (isLead) step.hasConverged = hasConverged;
  if (!hasConverged) return;

  mixAll(range, step.tableau.toLegendre, instants, instants, step.values, Vector.Coefficients);
  for (let m = 0; m < instants; m++) {
    const norm = errorNorm(range, Vector.Coefficients + m);
    if (isLead) store<f64>(step.norms + 8 * m, norm);
  }
  const drift = step.findsDrift ? meanFrequency(range, step) : 0;
  const error = step.findsError ? errorByDefect(range, step) : 0;
  turnAll(range, Vector.Next, Vector.Next, -step.frequency * step.dt);
  if (!isLead) return;
  step.drift = drift;
  step.defectError = error;
}
