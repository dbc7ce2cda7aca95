import { expect, test } from "vitest";
import { readProblem, solve } from "../../src/node/index.ts";
import { density, plus, ring, times, transformed } from "../support/fourier.ts";

const sech = (x) => 1 / Math.cosh(x);

async function verified(name, options) {
  const problem = await readProblem(name);
  const result = await solve({ ...problem, snapshots: 2 }, { verify: true, ...options });
  expect([result.verified, result.warnings]).toEqual([true, []]);
  return { ...result, tolerance: problem.tolerance };
}

test("fibre-pulse agrees with a Fourier solution", async () => {
  const [beta2, beta3, gamma, alpha, omega0, T0] = [-20, 0.3, 1.3, 46, 1215, 0.1];
  const grid = ring([-4, 4], 2048);
  const kerr = grid.symbol((k) => [0, gamma * (1 - k / omega0)]);
  const expected = grid.advance(
    grid.sampled((T) => (2 * Math.sqrt(-beta2 / gamma) * sech(T / T0)) / T0),
    (k) => [-alpha / 2, (beta2 * k ** 2) / 2 - (beta3 * k ** 3) / 6],
    (A) => times(kerr, transformed(times(density(A), A), -1)),
    0.001,
    4000,
  );
  const { solution, conserved, invariants, tolerance } = await verified("fibre-pulse");
  expect(grid.distance(solution, expected)).toBeLessThan(tolerance);
  expect([conserved, invariants.final.energy]).toEqual([[], null]);
  expect(invariants.final.mass / invariants.initial.mass).toBeCloseTo(Math.exp(-alpha * 0.001), 6);
});

test("managed-soliton agrees with a Fourier solution, and keeps its shape", async () => {
  const grid = ring([-30, 30], 512);
  const i = grid.symbol(() => [0, 1]);
  const start = grid.sampled((x) => 0.7 * Math.exp((-x * x) / 2));
  let expected = start;
  for (let quarter = 0; quarter < 20; quarter++) {
    const d = (quarter + 1) % 4 < 2 ? 2.1 : -1.9;
    const kerr = (u) => times(i, transformed(times(density(u), u), -1));
    expected = grid.advance(expected, (k) => [0, -d * k * k], kerr, 0.25, 250);
  }
  const { solution, conserved, tolerance } = await verified("managed-soliton");
  expect(grid.distance(solution, expected)).toBeLessThan(tolerance);
  expect(Math.hypot(...plus(density(expected), -1, density(start))) / Math.hypot(...density(start))).toBeLessThan(0.05);
  expect(conserved).toEqual(["mass", "momentum"]);
});

test("raman-soliton is shifted as a Fourier solution with Raman's response is", async () => {
  const [fR, tau1, tau2] = [0.18, 12.2 / 50, 32 / 50];
  const grid = ring([-30, 50], 1024);
  // The transform of (1/τ₁² + 1/τ₂²) τ₁ e^{−T/τ₂} sin(T/τ₁), for T > 0.
  const response = grid.symbol((k) => {
    const square = 1 / tau1 ** 2 + 1 / tau2 ** 2;
    const [re, im] = [square - k * k, (2 * k) / tau2];
    return [1 - fR + (fR * square * re) / (re * re + im * im), (-fR * square * im) / (re * re + im * im)];
  });
  const i = grid.symbol(() => [0, 1]);
  const index = (u) => transformed(times(response, transformed(density(u), -1)), 1);
  const rest = (u) => times(i, transformed(times(index(u), u), -1));
  const expected = grid.advance(grid.sampled(sech), (k) => [0, (-k * k) / 2], rest, 20, 4000);
  const power = density(transformed(expected, -1));
  const total = (weights) => weights.reduce((sum, weight, n) => sum + weight * power[n], 0);
  const shift = -total(grid.symbol((k) => [k, 0])) / total(grid.symbol(() => [1, 0]));

  const { solution, observables, conserved, tolerance } = await verified("raman-soliton");
  expect(grid.distance(solution, expected)).toBeLessThan(tolerance);
  expect(shift).toBeLessThan(-0.3);
  expect(observables.final.shift.re).toBeCloseTo(shift, 6);
  expect(conserved).toEqual(["mass"]);
});

test("radial-collapse is followed until its peak has grown a thousandfold", async () => {
  const { solution, invariants, cells } = await verified("radial-collapse");
  const sizeAt = (r) => Math.hypot(solution.at(r).re, solution.at(r).im);
  expect(sizeAt(0) / 4).toBeGreaterThan(1000);
  expect(invariants.final.mass).toBeCloseTo(16 * Math.PI, 6);
  expect(cells.max).toBeLessThan(100);
  // The core is nearly Townes' profile R, scaled, and R(1)/R(0) = 0.4799. Its slow chirp leaves a few percent.
  expect(sizeAt(2.2062 / sizeAt(0)) / sizeAt(0)).toBeCloseTo(0.48, 1);
});

test("manakov exchanges the polarisation that Manakov's formula gives", async () => {
  // For equal heights a, wavenumbers ±κ and an angle θ between the two: with g = a²/κ², g cos²θ sin²θ/(1 + g cos²θ).
  const { observables, fields, conserved } = await verified("manakov");
  expect(observables.final.turned.re).toBeCloseTo(0.25 / 1.5, 7);
  expect(fields.v.mass.final).toBeCloseTo(fields.v.mass.initial, 7);
  expect(conserved).toEqual(["mass", "momentum", "energy"]);
});
