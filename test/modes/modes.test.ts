import { expect, test } from "vitest";
import { analyzeFlux, modes } from "../../src/node/index.ts";
import { codesOf, failureOf } from "../support/helpers.ts";
import { expectModes, gapTo } from "../support/modes.ts";

const RING = { equation: "i u_t + u_xx = 0", domain: [0, "2pi"] };

test("a double well has pairs of levels 3e-12 apart, one even and one odd", async () => {
  const well = { dispersion: 0.5, potential: "(x^2 - 16)^2/16", domain: [-10, 10], boundary: "dirichlet" };
  const levels = [1.398177085365, 1.398177085368, 4.127022906253, 4.127022907285, 6.745312795214, 6.745312938803];
  const result = await expectModes(well, levels);
  const parities = result.modes.map(({ fields }) => {
    const { re } = fields.u.solution.sample(Float64Array.of(-3.7, 3.7));
    return re[0] / re[1];
  });
  expect(parities).toEqual([1, -1, 1, -1, 1, -1].map((sign) => expect.closeTo(sign, 1)));
  expect([result.growthRate, result.fastest, result.mu]).toEqual([0, null, null]);
});

test("a plane wave has ω² = k²(k² − 4), and its growth is found when only the zero mode is listed", async () => {
  const wave = { nonlinearity: "2s", initial: 1, domain: [0, "4pi/3"] };
  const [rate, sound] = [Math.sqrt(2.25 * 1.75), Math.sqrt(45)];
  await expectModes(wave, [0, [0, rate], [0, rate], sound, sound]);
  expect(await expectModes(wave, [0])).toMatchObject({
    mu: expect.closeTo(-2, 12),
    growthRate: expect.closeTo(rate, 10),
    fastest: { frequency: { re: 0, im: expect.closeTo(rate, 10) } },
  });
});

test.each([
  ["ipdg", 2],
  ["alternating", 3],
  ["central", 2],
])("on a fixed mesh the %s flux of degree %i gives the scheme's own frequency, of order 2k", async (flux, degree) => {
  const errors = [];
  for (const cells of [16, 32]) {
    const result = await modes({ ...RING, flux, degree, cells }, { count: 1, near: 4, verify: true });
    const { dispersion } = analyzeFlux({ flux, degree, cells, wavenumbers: [2] });
    expect(gapTo(result, [dispersion[0].frequencies[0].re])).toBeLessThan(1e-11);
    const [{ frequency, estimatedError }] = result.modes;
    errors.push(Math.abs(frequency.re - 4));
    expect([estimatedError / errors.at(-1), result.verified]).toEqual([expect.closeTo(1, 0.5), null]);
  }
  expect(Math.log2(errors[0] / errors[1])).toBeCloseTo(2 * degree, 0);
});

test("a mesh that is too coarse for the modes says so", async () => {
  const { warnings } = await modes({ potential: "x^2", domain: [-20, 20], cells: 8, degree: 3, flux: "ipdg" });
  expect(codesOf(warnings)).toContain("under-resolved");
});

test.each([
  [{ ...RING, cells: 4, degree: 2 }, { count: 13 }, /^count: is 13, but 4 cells of degree 2 can give only 12 modes/],
  [{ ...RING, tolerance: 1e-6 }, { count: 1e5 }, /^count: /],
  [RING, { count: 0 }, /^count: /],
  [RING, { near: "x" }, /^near: /],
  [{ ...RING, precision: "extended" }, {}, /^precision: modes are found in double precision only/],
  [{ domain: [-20, 20], nonlinearity: "2s" }, {}, /^initial: the equation is nonlinear/],
  [{ domain: [-20, 20], nonlinearity: "2s", initial: "1.1 sech(x)" }, {}, /^initial: .* relative residual is 0\.0/],
])("%j with %j is refused", (problem, options, message) => expect(modes(problem, options)).rejects.toThrow(message));

test("a signal stops the search", async () => {
  const controller = new AbortController();
  const onProgress = ({ fraction }) => fraction > 0 && controller.abort();
  const search = () => modes({ ...RING, cells: 500 }, { count: 500, signal: controller.signal, onProgress });
  expect(await failureOf(search)).toMatchObject({ code: "aborted" });
});
