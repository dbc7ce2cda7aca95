import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { solutionNpz } from "../../src/formats/index.ts";
import { project, solve } from "../../src/node/index.ts";
import { interpolateFourier } from "../../src/space/interpolation.ts";
import { gauss } from "../../src/space/legendre.ts";
import { Solution } from "../../src/space/solution.ts";
import { Spectra, spectrumAt } from "../../src/space/spectrum.ts";
import { codesOf, failureOf, largestGap, temporaryFile } from "../support/helpers.ts";

const between = (min, max) => fc.integer({ min: 1e6 * min, max: 1e6 * max }).map((n) => n / 1e6);
const numbers = (length) => fc.array(between(-1, 1), { minLength: length, maxLength: length });
const solutions = fc
  .tuple(fc.integer({ min: 0, max: 12 }), fc.array(between(0.02, 1), { minLength: 1, maxLength: 5 }))
  .chain(([degree, widths]) => {
    const edges = [-0.7];
    for (const width of widths) edges.push(edges.at(-1) + width);
    return numbers(2 * (degree + 1) * widths.length).map(
      (c) => new Solution(0, Float64Array.from(edges), Float64Array.from(c)),
    );
  });

function byQuadrature(solution, k) {
  const { nodes, weights } = gauss(64);
  const sum = [0, 0];
  for (const [cell, left] of solution.edges.slice(0, -1).entries()) {
    const half = (solution.edges[cell + 1] - left) / 2;
    for (const [q, node] of nodes.entries()) {
      const x = left + half * (1 + node);
      const { re, im } = solution.at(x);
      sum[0] += half * weights[q] * (re * Math.cos(k * x) + im * Math.sin(k * x));
      sum[1] += half * weights[q] * (im * Math.cos(k * x) - re * Math.sin(k * x));
    }
  }
  return sum;
}

describe("the spectrum", () => {
  test("is the integral, for any polynomials and wavenumber", () => {
    const wavenumbers = fc.oneof(between(-100, 100), between(-1, 1), fc.constantFrom(0, 1e-200, 1e-9));
    const holds = (solution, k) => {
      const { re, im } = solution.spectrum([k]);
      expect(largestGap([re[0], im[0]], byQuadrature(solution, k))).toBeLessThan(1e-13);
    };
    fc.assert(fc.property(solutions, wavenumbers, holds), { seed: 1, numRuns: 200 });
  });

  test("is the same by the FFT, and reaches what the narrowest cell resolves", () => {
    const holds = (solution, count) => {
      const spectra = new Spectra(solution, count);
      const { k } = spectra;
      const exact = spectrumAt(solution, k);
      // A cell that comes again takes another way.
      for (let n = 0; n < 3; n++) expect(largestGap(spectra.of(solution), exact)).toBeLessThan(1e-12);
      const narrowest = Math.min(...solution.edges.slice(1).map((x, n) => x - solution.edges[n]));
      expect(k.at(-1) * narrowest).toBeGreaterThan(0.999999 * Math.PI * (solution.degree + 1));
      expect(k.every((value, n) => value === -k.at(-1 - n) && (n === 0 || value > k[n - 1]))).toBe(true);
    };
    fc.assert(fc.property(solutions, fc.constantFrom(2, 30, 1e6), holds), { seed: 2, numRuns: 40 });
  });

  test("of sech x is π sech(πk/2), far into its tail", async () => {
    const { solution } = await solve({ tolerance: 1e-10, domain: [-40, 40], initial: "sech(x - 1)", time: { end: 0 } });
    const { k, re, im } = solution.spectrum([-3, 0, 1, 15, 500]);
    const size = k.map((value) => Math.PI / Math.cosh((Math.PI * value) / 2));
    expect(
      largestGap(
        re,
        size.map((value, n) => value * Math.cos(k[n])),
      ),
    ).toBeLessThan(1e-10);
    expect(
      largestGap(
        im,
        size.map((value, n) => -value * Math.sin(k[n])),
      ),
    ).toBeLessThan(1e-10);
    expect((await failureOf(() => solution.spectrum([Infinity]))).path).toBe("k");
  });
});

describe("samples", () => {
  const sampled = (count, f, offset = 0) => {
    const x = Array.from({ length: count }, (_, n) => (2 * Math.PI * (n + offset)) / count);
    return { x, re: x.map((at) => f(at)[0]), im: x.map((at) => f(at)[1]) };
  };
  const wave = (k) => (x) => [Math.cos(k * x), Math.sin(k * x)];
  const start = (initial, more) => solve({ domain: [0, "2pi"], initial, degree: 8, time: { end: 0 }, ...more });

  test("of any number are met by their Fourier interpolant, which is real if they are", () => {
    const data = fc.integer({ min: 2, max: 70 }).chain(numbers);
    const holds = (re) => {
      const x = re.map((_, n) => 0.3 + n / re.length);
      const at = interpolateFourier({ x, re, im: re.map(() => 0) }, 1);
      expect(
        largestGap(
          x.map((point) => at(point).re),
          re,
        ),
      ).toBeLessThan(1e-12);
      expect(Math.abs(at(-0.123).im)).toBeLessThan(1e-13);
    };
    fc.assert(fc.property(data, holds), { seed: 3, numRuns: 60 });
  });

  test("of a fast wave keep their mass with fourier, and warn without it", async () => {
    const { x, re, im } = sampled(32, wave(12));
    const text = x.map((at, n) => `${at.toPrecision(5)},${re[n]},${im[n]}\n`).join("");
    const file = temporaryFile("wave.csv", text);
    const [local, fourier] = await Promise.all([start({ file }), start({ file, interpolation: "fourier" })]);
    expect(fourier).toMatchObject({ warnings: [], invariants: { initial: { mass: expect.closeTo(2 * Math.PI, 9) } } });
    const loss = Math.round(100 * (1 - local.invariants.initial.mass / (2 * Math.PI)));
    expect(local.warnings).toEqual([{ code: "altered-data", message: expect.stringContaining(`by ${loss}%`) }]);
  });

  test("with fourier meet a tolerance, from any offset", async () => {
    const initial = { ...sampled(33, wave(-14), 0.5), interpolation: "fourier" };
    const time = { end: 0.01 };
    const { error } = await solve({
      tolerance: 1e-8,
      domain: [0, "2pi"],
      initial,
      exact: "exp(-i*(14x + 196t))",
      time,
    });
    expect(error.l2).toBeLessThan(1e-7);
  });

  test.each([
    ["a real wave of 8 points", sampled(32, (x) => [Math.cos(4 * x), 0]), {}, []],
    ["a coarse ramp between walls", { x: [0, 1, 3, 4, 6.3], re: [0, 1, 3, 4, 6.3] }, { boundary: "neumann" }, []],
    ["a real wave of 3 points", sampled(33, (x) => [Math.cos(11 * x), 0]), {}, ["altered-data"]],
    ["a zigzag", { ...sampled(8, wave(4)), interpolation: "fourier" }, {}, ["altered-data"]],
  ])("of %s warn only if they are altered", async (_, initial, more, codes) => {
    expect(codesOf((await start(initial, more)).warnings)).toEqual(codes);
  });

  test("that are uneven, and polynomials, refuse fourier", async () => {
    const uneven = sampled(16, wave(1));
    uneven.x[5] += 0.01;
    const { solution } = await project({ domain: [0, "2pi"], initial: "cos(x)" });
    const file = temporaryFile("solution.npz", await solutionNpz([solution]));
    for (const initial of [uneven, { file }])
      expect((await failureOf(() => start({ ...initial, interpolation: "fourier" }))).path).toBe(
        "initial.interpolation",
      );
  });
});

test("an earlier solution starts at 0, with a warning where that matters", async () => {
  const problem = { domain: [0, "2pi"], cells: 8, potential: "t" };
  const { solution } = await solve({ ...problem, initial: "1", time: { end: 0.5 } });
  const file = temporaryFile("solution.npz", await solutionNpz([solution]));
  const codes = async (more) => codesOf((await solve({ ...problem, time: { end: 1 }, ...more })).warnings);
  for (const initial of [solution, { file }]) {
    expect(await codes({ initial })).toEqual(["start-time"]);
    expect(await codes({ initial, potential: 1 })).toEqual([]);
    expect(await codes({ initial, time: { start: 0, end: 1 } })).toEqual([]);
  }
});
