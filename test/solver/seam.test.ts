/** The real time loop and controller, on semidiscretisations that have no kernel and no cells. */
import { expect, test } from "vitest";
import { Integrator } from "../../src/time/integrator.ts";
import { imexTuning } from "../../src/time/tunings.ts";

const TOLERANCE = 1e-6;

/** y′ = rate(t, y) by Heun's method, with Euler's for its error. */
function heun(rate, y) {
  const system = {
    y,
    stepsPerAttempt: 1,
    unknowns: 1,
    affordableSteps: null,
    attempt({ origin, from, dt }) {
      const first = rate(origin + from * dt, system.y);
      const second = rate(origin + (from + 1) * dt, system.y + dt * first);
      system.next = system.y + (dt * (first + second)) / 2;
      const error = Math.abs((dt * (second - first)) / 2 / system.next);
      return { steps: 1, mass: system.next ** 2, error, damped: 0, contraction: 0, hasFactored: false };
    },
    accept() {
      system.y = system.next;
      return 1;
    },
  };
  return system;
}

function integrate(system, end, { fixedStep = null, jump = Infinity } = {}) {
  const integrator = new Integrator(system, {
    schedule: { start: 0, end, direction: 1, maxStep: Infinity, conserve: "nothing" },
    method: { mostStages: 2, tuning: fixedStep ? null : imexTuning(2, 2), solves: () => 2, points: () => 2 },
    fixedStep,
    budget: { tolerance: TOLERANCE, meshTolerance: null, duration: end, nonlinearPhase: 0, epsilon: 2 ** -52 },
    forcing: {
      varies: jump < Infinity,
      nextStop: (from, to) => (from < jump && jump < to ? jump : to),
      clearSteps: ({ count }) => count,
    },
    circumstances: { time: 0, mass: system.y ** 2, rate: 1, volume: 1, drivenMass: 0, canGainMass: true },
    fail(code) {
      throw new Error(code);
    },
  });
  while (integrator.state.time < end) integrator.advanceBatch(end);
  return integrator.state;
}

test("a scalar equation is solved to its tolerance, and ends on time", () => {
  const logistic = heun((_, y) => y * (1 - y), 0.01);
  expect(integrate(logistic, 10).time).toBe(10);
  expect(Math.abs(logistic.y - 1 / (1 + 99 * Math.exp(-10)))).toBeLessThan(TOLERANCE);
});

test("fixed steps are counted, and stop at a jump", () => {
  const ramp = heun((t) => t, 1);
  expect(integrate(ramp, 1, { fixedStep: 0.1, jump: 0.25 }).steps).toBe(3 + 8);
  expect(ramp.y).toBeCloseTo(1.5, 14);
});

test("a solution that becomes infinite ends the run", () => {
  const square = () => heun((_, y) => y * y, 1);
  expect(() => integrate(square(), 2, { fixedStep: 0.01 })).toThrow("blow-up");
  expect(() => integrate(square(), 2)).toThrow("step-too-small");
});

test("a step that its mesh cannot hold is never accepted, and is taken again on a finer one", () => {
  const growth = heun((_, y) => y, 1);
  const changes = [];
  let capacity = 1e-3;
  const errorOf = (y) => y / capacity;
  const system = {
    ...growth,
    attempt: (plan) => ({ ...growth.attempt(plan), mesh: { curable: errorOf(growth.next), worst: 0, lost: 0 } }),
    accept() {
      expect(errorOf(growth.next)).toBeLessThanOrEqual(5);
      return growth.accept();
    },
    remesh(change) {
      changes.push(change);
      if (change === "coarsen") return null;
      capacity *= 4;
      return { mayCoarsenMore: false };
    },
  };
  integrate(system, 2);
  expect(changes.filter((change) => change !== "coarsen")).toEqual([...Array(4).fill("refine"), "fit", "fit", "fit"]);
  expect(growth.y / Math.exp(2)).toBeCloseTo(1, 5);
});
