import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { solve } from "../../../src/node/index.ts";
import { resolveProblem } from "../../../src/problem/problem.ts";
import { failureOf } from "../../support/helpers.ts";

const RING = { domain: [0, "2pi"], cells: 8, degree: 6, time: { end: 0.2, tolerance: 1e-7 } };
const refusalOf = async (problem) =>
  (await failureOf(() => resolveProblem({ ...RING, initial: 1, ...problem }))).reason;

/** `problem.exact` is known by hand. */
async function expectSolved(problem) {
  const { error } = await solve({ ...RING, ...problem });
  expect(error.linf).toBeLessThan(1e-5);
}

describe("the system that is written out for a second or mixed time derivative", () => {
  const [standing, decaying] = ["cos(t)", "exp(-t/2)"].map((factor) => ({
    u: `${factor} sin(x)`,
    w: `${factor} cos(x)`,
  }));
  const wave = { ...standing, v: "-sin(t) sin(x)" };
  test.each([
    ["u_tt = u_xx", "v = u_t and w = u_x", wave],
    ["∂²u/∂t² = ∂²u/∂x²", "v = u_t and w = u_x", wave],
    ["dt(dt(u)) = laplacian(u)", "v = u_t and w = u_x", wave],
    ["u_tt + u = 0", "v = u_t", { u: wave.u, v: wave.v }],
    ["2 u_tt = dx(2 u_x)", "v = u_t and w = u_x", wave],
    ["u_t - u_xxt + 2 u_x = 0", undefined, { u: "sin(x - t)" }],
    ["u_t - dx(dx(u_t)) = u_xx", "w = u_x", decaying],
  ])("solves %s", async (text, data, exact) => {
    const [, mapping, asked] = /write equation: (\{.*\})(?:, with initial data for (.*))?$/.exec(
      await refusalOf({ equation: text }),
    );
    expect(asked).toBe(data);
    await expectSolved({ equation: parse(mapping), exact });
  });

  test("keeps the other fields, and takes names that are free", async () => {
    const equation = { v: "i v_t + v_xx = n v", n: "n_tt - n_xx = w dx(dx(|v|^2))" };
    const [mapping] = /\{.*\}/.exec(await refusalOf({ equation, parameters: { w: 1 } }));
    const exact = { v: 0, n: wave.u, p: wave.v, q: wave.w };
    const { fields } = await solve({ ...RING, equation: parse(mapping), parameters: { w: 1 }, exact });
    expect(fields.n.error.linf).toBeLessThan(1e-5);
  });

  test("asks for a periodic domain where it needs one", async () =>
    expect(await refusalOf({ equation: "u_tt = u_xx", boundary: "dirichlet" })).toMatch(/on a periodic domain$/));

  test.each(["u_tt + u_xxxx = 0", "u_ttt = u"])("is not offered for %s, which it would not cure", async (equation) =>
    expect(await refusalOf({ equation })).not.toContain("write"),
  );
});

test("fields that drive each other along x evolve along it", async () => {
  const equation = { E: "E_t = -P", P: "P_x = E N", N: "N_x = -E P" };
  const [, variables] = /variables: (\{.*?\})/.exec(await refusalOf({ equation, boundary: "dirichlet" }));
  // The 2π pulse of self-induced transparency.
  await expectSolved({
    equation,
    variables: parse(variables),
    exact: { E: "2 sech(x + t)", P: "2 sech(x + t) tanh(x + t)", N: "2 sech(x + t)^2 - 1" },
    domain: [0, 2],
    boundary: {
      E: { left: { dirichlet: "2 sech(x)" }, right: { dirichlet: "2 sech(x + 2)" } },
      P: "neumann",
      N: "neumann",
    },
  });
});

test("a saturated gain may have a bandwidth", () =>
  expectSolved({
    equation: "u_t = (u + 0.1 u_xx)/(1 + integral(|u|^2)/pi) + u - 0.9/(1 + exp(2t)) u",
    exact: "exp(t) sin(x)",
  }));

describe("advice that is followed gives the solution", () => {
  // Each has |u| = 1 and a rate of 2, so the same wave solves all.
  const exact = "exp(i x + i t)";
  const nls = (term) => `i u_t + u_xx + ${term} = 0`;
  const poisson = { u: nls("(2 + n) u"), n: "(2 + cos(x)) n_xx = s - 1" };
  const walls = { left: { dirichlet: "exp(i t)" }, right: { dirichlet: "exp(i t)" } };

  test.each([
    [nls("3u + s u_xx"), "write c u_xx as dx(c u_x) - dx(c) u_x", nls("3u + dx(s u_x) - dx(s) u_x")],
    [nls("2 s u > 0"), "must stand inside brackets", nls("2 (s > 0) u")],
    [nls("2 max(u, 1) u"), "take re(…) or abs(…)", nls("2 max(re(u)/2, 1) u")],
    [nls("2 sqrt s u"), "write sqrt(…)", nls("2 sqrt(s) u")],
    [nls("2 |u|u|u|"), "write abs(…)", nls("2 abs(u) u abs(u)")],
    [nls("||u|| u"), "sqrt(integral(|…|^2))", nls("sqrt(2/pi) sqrt(integral(|u|^2)) u")],
    [nls("2|u|2 u"), "expected ^ or *", nls("2|u|^2 u")],
    [nls("2 u* u^2"), "write conj(…)", nls("2 conj(u) u^2")],
    [nls("2 dx(u, 1)"), "missing or extra i", nls("-2i dx(u, 1)")],
    [nls("2 u_x"), "missing or extra i", nls("-2i u_x")],
    ["u_t = -u_xx + (i - 1) u", "check its sign", "u_t = u_xx + (i + 1) u"],
    ["u_xx + 2 u = 0", "such as u_t", nls("2u")],
    ["i u_t + u_xx + 2u", '"… = 0"', nls("2u")],
    [poisson, "add a term in n itself", { ...poisson, n: "(2 + cos(x)) n_xx - n = s - 1" }],
  ])("%j", async (equation, advice, followed) => {
    expect(await refusalOf({ equation })).toContain(advice);
    await expectSolved({ equation: followed, exact });
  });

  test.each([
    [{ equation: poisson }, "give it walls", { boundary: { u: walls, n: "dirichlet" } }],
    [{ equation: "u_t + u_xxx = 0", boundary: walls }, "make the domain periodic", { boundary: "periodic" }],
    [{ equation: "i A_t + A_xx + 2A = 0" }, "equation: {A: …}", { equation: { A: "i A_t + A_xx + 2A = 0" } }],
    [{ equation: { A: "A_t = i s A" } }, "write |A|^2", { equation: { A: "A_t = i |A|^2 A" } }],
    [{ equation: "i u_t + u_yy + 2u = 0" }, "the key variables", { variables: { x: "y" }, exact: "exp(i y + i t)" }],
    [{ equation: nls("u"), potential: -1 }, "write it there", { equation: nls("u + u"), potential: undefined }],
  ])("%j", async (problem, advice, change) => {
    expect(await refusalOf(problem)).toContain(advice);
    await expectSolved({ ...problem, exact, ...change });
  });

  test.each([
    nls("gama u"),
    "i ψ_t + ∇²ψ + 2|ψ|²ψ = 0",
    String.raw`i\partial_t u + \partial_x^2 u + 2 u^2 \bar u = 0`,
    "iut + uxx + 2e^ix e^it == 0",
  ])("%s", async (equation) => {
    const parameters = { gamma: 2 };
    const [, guess] = /did you mean "(.*)"\?$/.exec(await refusalOf({ equation, parameters }));
    await expectSolved({ equation: guess.includes("=") ? guess : nls(`${guess} u`), parameters, exact });
  });
});
