/** The control of the step's length and the budget alone, on models of a step's error. */
import { describe, expect, test } from "vitest";
import {
  afterChangeOfMesh,
  afterRejection,
  afterStep,
  ErrorBudget,
  freshBudget,
  lostShare,
  withLoss,
} from "../../src/time/budget.ts";
import { StepSizeControl } from "../../src/time/step-size.ts";
import { collocationTuning, imexTuning } from "../../src/time/tunings.ts";

const TOLERANCE = 1e-8;
const RADAU = collocationTuning(6, false);

/** Tries steps whose whole error is `errorOf(dt, stages)`, of which a rough tail may be set aside. */
function drive(
  tuning,
  errorOf,
  { first = 1e-3, tries = 200, affordable = 0, contractionOf = () => 0, cap = Infinity } = {},
) {
  const controller = new StepSizeControl(tuning);
  let state = { ...controller.start(1, 1, TOLERANCE), proposal: first };
  return Array.from({ length: tries }, () => {
    const { stages } = state;
    const dt = Math.min(state.proposal, cap);
    const [wholeError, tail] = [errorOf(dt, stages), controller.tail(state, dt, affordable)];
    const damped = Math.min(wholeError, tail) / TOLERANCE;
    const error = contractionOf(dt) < 1 ? wholeError / TOLERANCE - damped : Infinity;
    const trial = {
      dt,
      stages,
      accepted: Number(error <= 1),
      error,
      damped,
      noise: tail / TOLERANCE,
      wholeError,
      affordable,
    };
    state = controller.decide(Object.freeze(state), {
      ...trial,
      errorWithFewerStages: errorOf(dt, stages - 1) / TOLERANCE,
      contraction: contractionOf(dt),
      isCapped: state.proposal > 2 * dt,
    });
    return trial;
  });
}

/** The error of a wave, which cannot pass its amplitude. */
const wave =
  (frequency, amplitude = 1) =>
  (dt, stages) =>
    amplitude * Math.min(1, (frequency * dt) ** (2 * stages));
const rejections = (trials) => trials.filter(({ accepted }) => !accepted).length;

describe.each([
  ["collocation", RADAU, 12],
  ["an IMEX pair", imexTuning(5, 8), 5],
])("the steps of %s", (_, tuning, order) => {
  test.each([1e-9, 1e-3, 1e3])("settle just within the tolerance from %f, and then stay", (first) => {
    const trials = drive(tuning, (dt) => dt ** order, { first });
    const { dt, error } = trials.at(-1);
    expect(error).toBeLessThan(2 * tuning.target);
    expect(error).toBeGreaterThan(tuning.target / tuning.growth[0] ** order);
    expect(trials.slice(100).map((trial) => trial.dt)).toEqual(Array(100).fill(dt));
    expect(rejections(trials)).toBeLessThan(first > 1 ? 8 : 1);
  });

  test("do not keep running into a cliff", () => {
    const trials = drive(tuning, (dt) => (dt > 1 ? 3 * TOLERANCE : 0)).slice(50);
    expect(rejections(trials)).toBeLessThan(trials.length / 4);
    expect(Math.min(...trials.map(({ dt }) => dt))).toBeGreaterThan(0.5);
  });
});

test("an iteration is kept contracting", () => {
  const { dt } = drive(RADAU, () => 0, { first: 100, contractionOf: (dt) => dt }).at(-1);
  expect(dt).toBeGreaterThan(0.2);
  expect(dt).toBeLessThan(0.6);
});

test("steps that stops keep short take the fewest stages that do", () => {
  const { stages, error } = drive(collocationTuning(8, true), wave(1), { first: 1, cap: 0.01 }).at(-1);
  expect([stages, error < 1]).toEqual([3, true]);
});

describe("steps that cost too much", () => {
  const affordable = 2 ** -8;

  test.each([0.25, 0.75, 1.25])("give up a tail of the order %f, at the affordable step", (order) => {
    const trials = drive(RADAU, (dt) => 0.1 * dt ** order, { first: 0.1, affordable });
    expect(trials.slice(20).map(({ dt, accepted }) => [dt, accepted])).toEqual(Array(180).fill([affordable, 1]));
  });

  test("give up no more than a twentieth of the solution in a step", () => {
    const stood = drive(RADAU, (dt) => Math.min(1, dt ** 0.25), { first: 1, affordable: 1 }).filter(
      ({ accepted }) => accepted,
    );
    expect(stood.length).toBeGreaterThan(150);
    expect(Math.max(...stood.map(({ wholeError }) => wholeError))).toBeLessThan(0.0501);
  });

  /** A packet at rest has frequencies from 0 up, and so has the most gradual onset. */
  const packet = (frequency, amplitude) => (dt) => amplitude * Math.exp(-1 / (frequency * dt));
  test.each([wave, packet])("never give up a smooth solution, however fast or faint: %o", (model) => {
    for (let frequency = 10; frequency < 1e9; frequency *= 1.3)
      for (const amplitude of [1, 1e-2, 1e-5])
        for (const first of [1e-12, 1])
          expect(drive(RADAU, model(frequency, amplitude), { first, affordable }).some(({ damped }) => damped)).toBe(
            false,
          );
  });
});

describe("the budget", () => {
  const PLAN = {
    tolerance: 1e-6,
    meshTolerance: 1e-6,
    duration: 10,
    nonlinearPhase: 0,
    mayCollapse: false,
    epsilon: 2 ** -52,
  };
  const fresh = freshBudget(4);
  const spent = (plan, count) =>
    Array.from({ length: count }, (_, n) =>
      new ErrorBudget(plan).stepTolerance(fresh, RADAU.shares, 10 / count, n),
    ).reduce((sum, share) => sum + RADAU.target * share, 0);

  test("gives a run's steps the tolerance between them, and a very long run's a few times that", () => {
    for (const count of [4, 100, 4000]) expect(spent(PLAN, count) / 1e-6).toBeCloseTo(1, 6);
    expect(spent(PLAN, 1e5) / 1e-6).toBeLessThan(5);
  });

  test("gives less where errors grow", () => {
    expect(spent({ ...PLAN, nonlinearPhase: 90 }, 100) / 1e-7).toBeCloseTo(1, 6);
    expect(spent({ ...PLAN, mayCollapse: true }, 100) / 1e-8).toBeCloseTo(1, 6);
  });

  test("allows noise after a change of mesh, for a few steps", () => {
    const budget = new ErrorBudget(PLAN);
    const later = Array(10).fill(4).reduce(afterStep, fresh);
    expect(budget.noise(later)).toBeLessThan(1e-7);
    expect(budget.noise(afterChangeOfMesh(later))).toBeGreaterThan(5 * budget.noise(later));
    const rejected = (state) => budget.noise(Array(10).fill(0).reduce(afterRejection, state));
    expect([rejected(later), rejected(afterChangeOfMesh(later))]).toEqual([budget.noise(later), 2e-6]);
  });

  test("adds what steps damp in squares, against the largest norm, and then asks less of the rest", () => {
    const lost = withLoss(withLoss(fresh, "steps", 0.06 ** 2), "steps", 0.08 ** 2);
    expect([lostShare(lost), lostShare(afterStep(lost, 100)), lostShare(afterStep(lost, 1))]).toEqual(
      [0.05, 0.01, 0.05].map((share) => expect.closeTo(share, 12)),
    );
    expect(new ErrorBudget(PLAN).meshTolerance(lost)).toBeCloseTo(1e-3, 12);
  });
});
