import { expect, test } from "vitest";
import { solutionCsv, solutionNpz } from "../../src/formats/index.ts";
import { createSolver, readProblem, solve } from "../../src/node/index.ts";
import { failureOf, largestGap, PLANE_WAVE, temporaryFile, temporaryFolder } from "../support/helpers.ts";

const AT_START = { ...PLANE_WAVE, degree: 8, time: { end: 0 } };
const rows = (count, spacing, offset = 0) =>
  Array.from({ length: count }, (_, n) => (n + offset) * spacing).map((x) => `${x} ${Math.cos(x)} ${Math.sin(x)}`);
const h = (2 * Math.PI) / 64;
const fromFile = (contents, changes = {}, name = "u.txt") =>
  solve({ ...AT_START, ...changes, initial: { file: temporaryFile(name, contents) } });

test("samples are interpolated to high order, in either direction, with or without the repeated end", async () => {
  const plain = await fromFile(rows(64, h).join("\n"));
  expect(plain.error.linf).toBeLessThan(1e-12);
  for (const lines of [rows(65, h), rows(65, h).reverse()])
    expect((await fromFile(lines.join("\n"))).solution).toEqual(plain.solution);
});

test("between walls, the samples may be cell-centred or reach past the domain", async () => {
  const errorWith = async (lines) => (await fromFile(lines.join("\n"), { boundary: "neumann" })).error.linf;
  expect(await errorWith(rows(80, h, -5.3))).toBeLessThan(1e-12);
  // The last half spacing is extrapolated, from a shorter stencil.
  expect(await errorWith(rows(64, h, 0.5))).toBeLessThan(h ** 8);
});

test("samples that do not cover the domain are refused", async () => {
  expect((await failureOf(() => fromFile(rows(63, h).join("\n")))).message).toContain("does not cover");
  expect((await failureOf(() => fromFile(rows(64, h).join("\n"), { boundary: "neumann" }))).message).toContain(
    "does not cover",
  );
});

test("an earlier result goes on from its last snapshot, on the same mesh or another", async () => {
  const solver = await createSolver(AT_START);
  const first = solver.solution();
  solver.advanceTo(0.5);
  const last = solver.solution();
  const npz = await solutionNpz([first, last]);
  const time = { start: 0.5, end: 0.5 };
  expect(largestGap((await fromFile(npz, { time }, "u.npz")).solution.coefficients, last.coefficients)).toBeLessThan(
    1e-13,
  );
  expect((await fromFile(npz, { time, cells: 23, degree: 7 }, "u.npz")).error.l2).toBeLessThan(1e-7);
  expect((await fromFile(solutionCsv(last), { time })).error.l2).toBeLessThan(1e-7);
  expect((await failureOf(() => fromFile(npz, { domain: [0, 7] }, "u.npz"))).message).toContain("does not cover");

  const inCoefficients = Buffer.from(npz).indexOf("coefficients.npy") + 1000;
  const damaged = npz.map((byte, n) => (n === inCoefficients ? byte ^ 1 : byte));
  for (const bytes of [damaged, npz.subarray(0, 500)])
    expect((await failureOf(() => fromFile(bytes, {}, "u.npz"))).message).toContain("damaged");
});

test("the path is relative to the problem file", async () => {
  const folder = temporaryFolder();
  temporaryFile("u.csv", "0,3\n1,3", folder);
  const problem = await readProblem(
    temporaryFile("p.yaml", "{domain: [0, 1], initial: {file: u.csv}, time: {end: 0}}", folder),
  );
  expect((await solve(problem)).invariants.final.mass).toBeCloseTo(9, 12);
});
