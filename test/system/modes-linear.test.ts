/** The modes of linear equations, against closed forms. */
import { expect, test } from "vitest";
import { modes } from "../../src/node/index.ts";
import { codesOf } from "../support/helpers.ts";
import { expectModes, frequenciesOf, sequence } from "../support/modes.ts";

const { PI, SQRT2, sqrt } = Math;
const RING = { domain: [0, "2pi"] };
const BOX = { domain: [0, "pi"], boundary: "dirichlet" };
const LINE = { domain: [-10, 10] };
const FREE = "i u_t + u_xx = 0";
const freeFields = (...names) => Object.fromEntries(names.map((name) => [name, FREE.replaceAll("u", name)]));

test.each([
  ["a ring", FREE, RING, [0, 1, 1, 4, 4, 9, 9]],
  ["walls", FREE, BOX, [1, 4, 9, 16]],
  ["mixed walls with data", FREE, { ...BOX, boundary: { left: { dirichlet: 1 }, right: "neumann" } }, [0.25, 2.25]],
  ["a trap", "i u_t + u_xx = x^2 u", { domain: [-14, 14] }, sequence(50, (n) => 2 * n + 1)],
  ["the other sign of i", "i u_t - u_xx + x^2 u = 0", LINE, [-1, -3, -5]],
  ["terms at time.start", "i u_t + u_xx = (1 + t)^2 x^2 u", { ...LINE, time: { start: 1, end: 3 } }, [2, 6]],
  ["a kink", "i u_t + u_xx = |x| u", { domain: [-20, 21] }, [1.018792971647471, 2.338107410459767]],
  ["a narrow well", "i u_t + 1e-6 u_xx + 2 sech(1000 (x - 0.37))^2 u = 0", LINE, [-1]],
  ["hydrogen", "i u_t = -laplacian(u)/2 - u/x", { radial: 3, domain: [0, 1e4] }, [-1 / 2, -1 / 8, -1 / 18, -1 / 32]],
  ["a disc", "i u_t + laplacian(u) = 0", { radial: 2, domain: [0, 1] }, [2.404825557695773 ** 2]],
  ["a vortex", "i u_t + laplacian(u) = (x^2 + 1/x^2) u", { radial: 2, domain: [0, 10] }, [4, 8, 12]],
  ["a drift", "i u_t + u_xx + 0.6i u_x = 0", RING, [0, 0.4, 1.6, 2.8, 5.2]],
  ["advection", "u_t + u_x = 0", RING, [0, 1, -1, 2, -2]],
  ["order 3", "u_t + u_xxx = 0", RING, [0, 1, -1, 8, -8]],
  ["order 4", "i u_t = u_xxxx", RING, [0, 1, 1, 16, 16]],
  ["order 6", "i u_t = -dx(u, 6)", RING, [0, 1, 1, 64, 64]],
  ["a varying mass", "i u_t + dx(x^2 u_x) = 0", { ...BOX, domain: [1, "exp(pi)"] }, [1.25, 4.25, 9.25]],
  ["an integral", "i u_t + u_xx + integral(u) = 0", RING, [-2 * PI, 1, 1]],
  ["loss", "i u_t + u_xx = (x^2 - 0.3i) u", LINE, sequence(3, (n) => [2 * n + 1, -0.3])],
  ["Rabi coupling", { u: "i u_t + u_xx = x^2 u + v/4", v: "i v_t + v_xx = x^2 v + u/4" }, LINE, [0.75, 1.25, 2.75]],
  ["six equal levels", freeFields("u", "v", "w"), RING, [0, 0, 0, 1, 1, 1, 1, 1, 1, 4]],
  ["Dirac", { u: "i u_t + i u_x + v = 0", v: "i v_t - i v_x + u = 0" }, RING, [1, -1, SQRT2, SQRT2, -SQRT2, -SQRT2]],
  ["a field that follows", { u: "i u_t + u_xx = n", n: "n - n_xx = u" }, RING, [1, 1.5, 1.5, 4.2, 4.2]],
  ["open ends", "i u_t + u_xx + 12 sech(x)^2 u = 0", { domain: [-15, 15], boundary: "open" }, [-9, -4, -1]],
])("%s, where nothing grows", async (_, equation, rest, levels) => {
  expect((await expectModes({ equation, ...rest }, levels)).growthRate).toBe(0);
});

test.each([
  ["diffusion with gain", "u_t = u_xx + 2u", BOX, sequence(3, (n) => [0, 2 - (n + 1) ** 2]), 1],
  ["conj", "i u_t + u_xx = 0.5u + 1.3 conj(u)", RING, [sqrt(0.56), sqrt(0.56), [0, 1.2], sqrt(18.56)], 1.2],
  ["gain in a distant field", { u: FREE, v: "i v_t + v_xx = (400 + 0.01i) v" }, RING, [0, 1, 1], 0.01],
])("%s, with its growth rate", async (_, equation, rest, levels, rate) => {
  expect((await expectModes({ equation, ...rest }, levels)).growthRate).toBeCloseTo(rate, 9);
});

test("the potential i x³ has Bender and Boettcher's real levels", () =>
  expectModes(
    { potential: "i x^3", domain: [-8, 8], boundary: "dirichlet" },
    [1.156267071988, 4.10922875281, 7.562273854979],
    { near: 0 },
  ));

test("near lists high levels, the nearest first", () =>
  expectModes({ potential: "x^2", domain: [-30, 30] }, [401, 399, 403], { near: 400.2 }));

test("the shapes are the true functions, with a mass of 1, in a field that follows too", async () => {
  const equation = { u: "i u_t + u_xx = n", n: "n - n_xx = u" };
  const { fields } = (await expectModes({ ...BOX, equation }, [1.5, 4.2])).modes[1];
  const at = (name) => fields[name].solution.sample(Float64Array.of(0.3)).re[0];
  const u = sqrt(2 / PI) * Math.sin(0.6);
  expect([Math.abs(at("u")), at("n") / at("u"), fields.u.partner]).toEqual([
    expect.closeTo(u, 8),
    expect.closeTo(0.2, 8),
    null,
  ]);
});

test("a barrier's resonance is found, and no mode of the hidden cells with it", async () => {
  const boundary = { left: "dirichlet", right: "open" };
  const barrier = { dispersion: 0.5, potential: "7.5 x^2 exp(-x)", domain: [0, 40], boundary };
  await expectModes(barrier, [[3.426390310148, -0.012774480593]]);
  const empty = await modes({ domain: [-3, 3], boundary: "open", tolerance: 1e-8 });
  expect([empty.modes, codesOf(empty.warnings), empty.verified]).toEqual([[], ["few-modes"], false]);
});

const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
const root = ([re, im], angle) => [Math.cos, Math.sin].map((part) => sqrt(Math.hypot(re, im)) * part(angle / 2));

/** For a well on |x| < 1, with k² = ω outside and q² = ω + depth inside: how far ((q − k)/(q + k))² e^{4iq} is from 1. */
function mismatch([re, im], depth) {
  const [k, q] = [re, re + depth].map((own) => root([own, im], Math.atan2(im, own)));
  const gap = [q[0] - k[0], q[1] - k[1]];
  const wave = [Math.cos, Math.sin].map((part) => (Math.exp(-4 * q[1]) * part(4 * q[0])) / depth ** 2);
  const [x, y] = [gap, gap, gap, gap].reduce(times, wave);
  return Math.hypot(x - 1, y);
}

test.each([3, 10, 30, 70])("a square well of depth %i has all its bound states, and then resonances", async (depth) => {
  const bound = Math.ceil((2 * sqrt(depth)) / PI);
  const well = { potential: `-${depth} (|x| < 1)`, domain: [-2, 2], boundary: "open", tolerance: 1e-9 };
  const result = await modes(well, { count: bound + 1 });
  const found = frequenciesOf(result);
  expect(found.map(([re, im]) => (re < 0 && im === 0 ? "bound" : im < 0))).toEqual([
    ...Array(bound).fill("bound"),
    true,
  ]);
  expect(new Set(found.map(([re]) => re.toFixed(3))).size).toBe(bound + 1);
  expect(Math.max(...found.map((frequency) => mismatch(frequency, depth)))).toBeLessThan(1e-8);
  expect(result.verified).toBe(true);
});

test("a pole that is too strong for a lowest level is refused, and a rounded one is not", async () => {
  const pole = { radial: 3, domain: [0, 10], tolerance: 1e-8 };
  await expect(modes({ ...pole, potential: "-1/x^2" })).rejects.toThrow(/seems to have no lowest mode/);
  // Its levels fall geometrically, by exp(2π/√(3/4)).
  const [, [second], [third]] = frequenciesOf(await modes({ ...pole, potential: "-1/(x^2 + 1e-10)" }, { count: 3 }));
  expect(second / third / Math.exp((2 * PI) / sqrt(0.75))).toBeCloseTo(1, 3);
});
