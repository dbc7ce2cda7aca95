import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { analyzeFlux, assemble } from "../../src/node/index.ts";
import { fluxForms, SEED, stableFlux } from "../support/arbitraries.ts";
import { abs, add, denseScheme, factorise, mul, range, scale, sub } from "../support/dense.ts";
import { failureOf, largestGap } from "../support/helpers.ts";

const none = () => [0, 0];
const relation = (query, wavenumber) => analyzeFlux({ ...query, wavenumbers: [wavenumber] }).dispersion[0];

function dense({ size, rows, columns, re, im }) {
  const matrix = range(size).map(() => range(size).map(none));
  for (const n of rows.keys()) matrix[rows[n]][columns[n]] = [re[n], im[n]];
  return matrix;
}

describe("the dispersion relation", () => {
  test.each([
    [3, 20, 1.68831e-8],
    [3, 640, 1.57912e-17],
    [3, 10_240, 9.41231e-25],
    [4, 160, 3.47871e-19],
    [6, 80, 1.30307e-26],
  ])("at degree %i on %i cells, ω − 1 is %d", (degree, cells, expected) => {
    const { frequencies, error } = relation({ degree, cells }, 1);
    expect(error.re / expected).toBeCloseTo(1, 5);
    expect(frequencies).toHaveLength(degree + 1);
    expect(frequencies[0]).toEqual({ re: 1 + error.re, im: 0 });
  });

  test("the other frequencies follow, by their distance from dκ²", () => {
    const expected = [9.02071722289, -402.82033236, 679.664083088];
    const at = (dispersion) => relation({ degree: 2, cells: 20, dispersion }, 3).frequencies;
    expect(at(1)).toEqual(expected.map((re) => ({ re: expect.closeTo(re, 8), im: 0 })));
    expect(at("-i")).toEqual(
      relation({ degree: 2, cells: 20, flux: "ipdg" }, 3).frequencies.map(({ re }) => ({ re: 0, im: -re })),
    );
  });

  test("a double root, and the highest degree on the finest mesh, keep their digits", () => {
    expect(relation({ flux: { beta1: "1/h" }, degree: 1, length: 128 }, 0).frequencies).toEqual(
      Array(2).fill({ re: 0, im: 0 }),
    );
    const [coarse, fine] = [2 ** 19, 2 ** 20].map((cells) => relation({ degree: 12, cells }, 3));
    expect(fine.frequencies[0]).toEqual({ re: 9, im: 0 });
    expect(Math.log2(coarse.error.re / fine.error.re)).toBeCloseTo(24, 6);
  });

  test("each frequency makes the assembled matrices singular, for any flux", async () => {
    const cases = fc.record({ flux: stableFlux, degree: fc.integer({ min: 1, max: 6 }), wavenumber: fc.nat(7) });
    const check = async ({ flux, degree, wavenumber }) => {
      const problem = { domain: [0, "2pi"], cells: 3, degree, flux: fluxForms(flux).input };
      const { mass, operator } = await assemble(problem);
      const [M, S] = [mass, operator].map(dense);
      const phase = (cell) => [Math.cos, Math.sin].map((part) => part((2 * Math.PI * wavenumber * cell) / 3));
      const modes = range(degree + 1);
      const symbol = modes.map((m) =>
        modes.map((l) => range(3).reduce((z, j) => add(z, mul(S[m][j * modes.length + l], phase(j))), none())),
      );
      const { frequencies } = relation(problem, wavenumber);
      const trace = modes.reduce((z, m) => add(z, scale(symbol[m][m], 1 / M[m][m][0])), none());
      const size = 1 + Math.max(...frequencies.map(({ re, im }) => Math.hypot(re, im)));
      expect(abs(frequencies.reduce((z, { re, im }) => add(z, [re, im]), trace))).toBeLessThan(1e-11 * size);
      for (const { re, im } of frequencies) {
        const shifted = symbol.map((row, m) => row.map((entry, l) => add(entry, mul(M[m][l], [re, im]))));
        expect(factorise(shifted).pivotRatio || 0).toBeLessThan(1e-10);
      }
    };
    await fc.assert(fc.asyncProperty(cases, check), { seed: SEED, numRuns: 15 });
  });

  test("bad wavenumbers are refused", async () => {
    for (const wavenumbers of [[NaN], [1e200], 3, ["many"]])
      expect((await failureOf(() => analyzeFlux({ wavenumbers }))).path).toMatch(/^wavenumbers/);
  });
});

describe("assemble", () => {
  test("a backward Euler step with its matrices is that of the dense implementation", async () => {
    const cases = fc.record({
      flux: stableFlux,
      degree: fc.integer({ min: 1, max: 5 }),
      edges: fc.constantFrom([0, 1], [0, 0.4, 1], [0, 0.25, 0.5, 0.75, 1], [0, 0.3, 0.5, 1]),
      walls: fc.constantFrom(null, ["dirichlet", "neumann"], ["neumann", "dirichlet"]),
    });
    const check = async ({ flux, degree, edges, walls }) => {
      const forms = fluxForms(flux);
      const { mass, operator } = await assemble({
        domain: [0, 1],
        mesh: { edges },
        degree,
        flux: forms.input,
        dispersion: 0.7,
        potential: "3*cos(x) - i*x^2 + sin(t)",
        nonlinearity: "s",
        boundary: walls ? { left: { [walls[0]]: 1 }, right: walls[1] } : "periodic",
      });
      const reference = denseScheme({
        edges,
        degree,
        quadrature: 2 * degree + 1,
        flux: forms.ofWidth,
        dispersion: 0.7,
        walls: walls?.map((kind) => ({ kind, data: none })),
        steady: (x) => [3 * Math.cos(x), -x * x],
        f: () => 0,
        varying: none,
        source: none,
      });
      const [M, S] = [mass, operator].map(dense);
      const start = range(mass.size).map((n) => [Math.sin(n * n), Math.cos(n)]);
      const { solve } = factorise(M.map((row, r) => row.map((entry, c) => sub(entry, mul([0, 1e-3], S[r][c])))));
      const own = solve(start.map((value, n) => mul(M[n][n], value)));
      const expected = reference.collocate(start, "radau", 1, 1e-3, 1);
      expect(reference.norm(own.map((value, n) => sub(value, expected[n])))).toBeLessThan(1e-10);
    };
    await fc.assert(fc.asyncProperty(cases, check), { seed: SEED, numRuns: 20 });
  });

  const PLAIN = { domain: [0, 1], cells: 3, degree: 2, boundary: "dirichlet", flux: "ipdg" };

  test.each([
    [{ tolerance: 1e-6 }, "tolerance is set aside"],
    [{ nonlinearity: "2*s" }, "the nonlinear terms"],
    [{ equation: "i u_t + u_xx + |u|^2 u = 0" }, "the nonlinear terms"],
    [{ equation: "i u_t + u_xx + u^2 = 0" }, "coupling terms that are nonlinear"],
    [{ potential: "x*sin(t)" }, "the potential that varies"],
    [{ equation: "i u_t + cos(t) u_xx = 0" }, "at time.start"],
    [{ source: "x" }, "the source"],
    [{ boundary: { left: "dirichlet", right: { dirichlet: 1 } } }, "the data at the walls"],
    [{ boundary: "open" }, "an open end for a wall"],
  ])("it says what it goes without: %j", async (keys, said) => {
    const [plain, { warnings, ...matrices }] = [await assemble(PLAIN), await assemble({ ...PLAIN, ...keys })];
    expect(warnings).toMatchObject([{ message: expect.stringContaining(said) }]);
    expect(plain.warnings).toEqual([]);
    expect(largestGap(matrices.operator.re, plain.operator.re)).toBeLessThan(1e-11);
  });

  test("an unstable flux is refused", async () => {
    expect((await failureOf(() => assemble({ domain: [0, 1], flux: { beta1: "i" } }))).code).toBe("unstable-flux");
  });
});
