/**
 * Keeps mass and energy from step to step, after Ranocha and Ketcheson (arXiv:2510.14335).
 *
 * The mass is restored by scaling. The energy is restored by moving along the step, to u + γ(ũ − u) with γ near 1, and
 * time moves by γΔt. That cannot end on a given time, and the energy barely changes along the step of a plane wave or a
 * soliton at rest. Then the move is across the step instead, along i(ũ − u), which approximates Δt times the energy's
 * gradient and leaves time alone.
 */
import { Vector } from "../../assembly/abi.ts";
import { type Discretisation, energyOf, energyScale, type Integrals, SCRATCH } from "../discrete/discretisation.ts";
import { MAX_STRETCH } from "../time/spans.ts";

const [APPLIED, TRIAL, ACROSS] = SCRATCH;

/** What one step hands to the next. */
export interface RelaxationState {
  /** `Integrals.quadratic` of the solution. */
  quadratic: number;
  /** dE/dγ at the last step, over ‖ũ − u‖²; 0 if unknown. */
  curvature: number;
  /** Steps for which that may be used without measuring it again. */
  trusted: number;
}

/** Of the energy's scale: a smaller residual is round-off. */
const NEGLIGIBLE = 8 * Number.EPSILON;
/** Of its natural size: with a smaller slope, moving along the step would magnify errors. */
const DEGENERATE = 0.01;
/** What an old slope leaves of a residual, the next step corrects; the last step before a stop leaves nothing. */
const STEPS_PER_SLOPE = 8;
/** A move across is at most this many times what the step itself changed, apart from phase. */
const MAX_ACROSS = 2;

/** A quadratic form on the span of ũ and one other vector, as (ũ·ũ, ũ·other, other·other). */
type Form = readonly [number, number, number];

function formAt([own, mixed, other]: Form, p: number, q: number): number {
  return p * p * own + 2 * p * q * mixed + q * q * other;
}

/** The points (1 + lean·x) ũ + x·other, each scaled to the initial mass. */
interface Line {
  other: number;
  lean: number;
  mass: Form;
  quadratic: Form;
}

export class Relaxation {
  private readonly space: Discretisation;
  private readonly target: Integrals;
  private readonly tolerance: number;

  constructor(space: Discretisation, target: Integrals) {
    this.space = space;
    this.target = target;
    this.tolerance = NEGLIGIBLE * energyScale(target);
  }

  keepMass(mass: number): void {
    if (mass > 0) this.space.combine(Vector.Current, Math.sqrt(this.target.mass / mass), Vector.Current);
  }

  /** Writes a point of the line to a vector, and returns its quadratic energy. */
  private place(vector: number, line: Line, x: number): number {
    const p = 1 + line.lean * x;
    const scale = Math.sqrt(this.target.mass / formAt(line.mass, p, x));
    this.space.combine(vector, scale * p, Vector.Current, scale * x, line.other);
    return formAt(line.quadratic, scale * p, scale * x);
  }

  private residual(line: Line, x: number): number {
    return this.place(TRIAL, line, x) - this.space.nonlinearEnergy(TRIAL, 0) - energyOf(this.target);
  }

  /** The secant method, from a point with a known residual and slope. Null if it leaves |x| ≤ limit or stalls. */
  private root(
    line: Line,
    x: number,
    residual: number,
    slope: number,
    limit: number,
  ): { x: number; slope: number } | null {
    for (let iteration = 0; iteration < 8; iteration++) {
      if (Math.abs(residual) <= this.tolerance) return { x, slope };
      const move = -residual / slope;
      if (!(Math.abs(x + move) <= limit)) return null;
      // With a slope measured here, what a move leaves is at most about the residual times the distance covered.
      if (iteration > 0 && line.lean && Math.abs(residual * x) < this.tolerance) return { x: x + move, slope };
      const next = this.residual(line, x + move);
      if (Math.abs(next) > this.tolerance) slope = (next - residual) / move;
      [x, residual] = [x + move, next];
    }
    return null;
  }

  /** The x = 1 − γ that restores the energy, or null. */
  private alongStep(line: Line, residual: number, state: RelaxationState): number | null {
    const squaredStep = formAt(line.mass, 1, -1);
    const isUsable = (curvature: number): boolean =>
      Math.abs(curvature) * this.target.mass >= DEGENERATE * energyScale(this.target);
    const probe = MAX_STRETCH / 10;
    if (squaredStep < 1e-12 * this.target.mass) return null;
    const guess = -residual / (state.curvature * squaredStep);
    if (state.trusted-- > 0 && Math.abs(guess) < probe) return guess;

    const known = state.curvature;
    if (!isUsable(known)) state.curvature = (this.residual(line, probe) - residual) / probe / squaredStep;
    const found = isUsable(state.curvature)
      ? this.root(line, 0, residual, state.curvature * squaredStep, MAX_STRETCH)
      : null;
    state.curvature = found ? found.slope / squaredStep : 0;
    const isSteady = Math.abs(state.curvature - known) < 0.3 * Math.abs(known);
    state.trusted = isSteady && isUsable(state.curvature) ? STEPS_PER_SLOPE - 1 : 0;
    return found && isUsable(state.curvature) ? found.x : null;
  }

  /** The line through ũ along i times the part of the step that is not a change of phase or size. */
  private lineAcross({ mass, quadratic }: Line): Line {
    const { space } = this;
    const overlap = [mass[1], space.crossProduct(Vector.Current, Vector.Next)].map((part) => part / mass[0]);
    space.combine(ACROSS, { re: -overlap[1], im: overlap[0] }, Vector.Current, { re: 0, im: -1 }, Vector.Next);
    space.applyOperator(APPLIED, ACROSS, 0);
    return {
      other: ACROSS,
      lean: 0,
      mass: [mass[0], space.product(Vector.Current, ACROSS), space.product(ACROSS, ACROSS)],
      quadratic: [quadratic[0], -space.crossProduct(Vector.Current, APPLIED), -space.crossProduct(ACROSS, APPLIED)],
    };
  }

  /** Near a stationary state the energy is quadratic in x, so the search starts from a parabola's nearer root. */
  private acrossStep(line: Line, residual: number): number {
    const [before, after] = [this.residual(line, -0.5), this.residual(line, 0.5)];
    const [slope, bend] = [after - before, 2 * (after + before - 2 * residual)];
    const discriminant = slope * slope - 4 * bend * residual;
    const best =
      discriminant < 0
        ? -slope / (2 * bend)
        : (-2 * residual) / (slope + (slope < 0 ? -1 : 1) * Math.sqrt(discriminant));
    // Without a root in reach, it goes as near as it can and leaves the rest to later steps.
    if (discriminant < 0 || !(Math.abs(best) <= MAX_ACROSS))
      return Math.max(-MAX_ACROSS, Math.min(MAX_ACROSS, best)) || 0;
    return this.root(line, best, this.residual(line, best), slope + 2 * bend * best, MAX_ACROSS)?.x ?? 0;
  }

  /**
   * Corrects the step just taken, whose result has the given mass and whose start is still in Vector.Next, and returns γ.
   * The last step before a stop has its γ forced, to make up the time that the others have gained or lost.
   */
  keepEnergy(steppedMass: number, state: RelaxationState, forced: number | null): number {
    if (!(steppedMass > 0)) return 1;
    const { space } = this;
    if (forced !== null) space.combine(Vector.Current, forced, Vector.Current, 1 - forced, Vector.Next);
    const mass = forced === null ? steppedMass : space.product(Vector.Current, Vector.Current);
    space.applyOperator(APPLIED, Vector.Current, 0);
    const along: Line = {
      other: Vector.Next,
      lean: -1,
      mass: [mass, space.product(Vector.Current, Vector.Next), this.target.mass],
      quadratic: [
        -space.crossProduct(Vector.Current, APPLIED),
        -space.crossProduct(Vector.Next, APPLIED),
        state.quadratic,
      ],
    };
    const residual = this.residual(along, 0);
    const x =
      Math.abs(residual) <= this.tolerance ? 0 : forced === null ? this.alongStep(along, residual, state) : null;
    if (x !== null) {
      state.quadratic = this.place(Vector.Current, along, x);
      return forced ?? 1 - x;
    }
    const across = this.lineAcross(along);
    state.quadratic = this.place(Vector.Current, across, this.acrossStep(across, residual));
    return forced ?? 1;
  }
}
