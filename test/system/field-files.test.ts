/** The files and the summary of a run with several fields, or with a radial measure. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { parseNpy } from "../../src/formats/data/npy.ts";
import { temporaryFile, temporaryFolder, uwdg } from "../support/helpers.ts";

/** The wave passes from u to v, and both lose mass. */
const SYSTEM = {
  domain: [0, "2pi"],
  equation: { n: "n = |u|^2", u: "i u_t + u_xx + v + i u = 0", v: "i v_t + v_xx + u + i v = 0" },
  exact: { u: "cos(t)*exp(i*(x - t) - t)", v: "i*sin(t)*exp(i*(x - t) - t)" },
  observables: { second: "|v|^2" },
  cells: 8,
  degree: 8,
  time: { end: 0.5, step: 0.0625, method: "gauss" },
  snapshots: 3,
};
const massOfV = (t) => 2 * Math.PI * (Math.sin(t) * Math.exp(-t)) ** 2;

function solveInto(out, problem, ...more) {
  return uwdg(["solve", temporaryFile("problem.json", JSON.stringify(problem)), "--out", out, ...more]);
}

const read = (out, name) => readFileSync(join(out, name));
const rowsOf = (out, name) => Papa.parse(String(read(out, name)).trim(), { header: true, dynamicTyping: true }).data;
function arraysOf(out, name = "solution.npz") {
  const files = Object.entries(unzipSync(read(out, name)));
  return Object.fromEntries(files.map(([file, bytes]) => [file.slice(0, -4), parseNpy(bytes, file)[0]]));
}

test("every field is named, and a resumed run writes the same bytes", () => {
  const [whole, parts] = [temporaryFolder(), temporaryFolder()];
  const { stdout } = solveInto(whole, SYSTEM, "--grid", "16", "--probe", "1");
  expect(stdout).toContain("The fields are n (which follows), u and v.");
  expect(stdout).toMatch(/\nmass +\S+ +\S+ +not conserved\n.*\nv +\d\S+e-\d+ .*\nall that evolve .* Re v /s);
  expect(stdout).not.toContain("energy");

  const values = rowsOf(whole, "solution.csv");
  expect(Object.keys(values[0]).join()).toBe("x,n_re,n_im,n_abs,u_re,u_im,u_abs,v_re,v_im,v_abs");
  expect(values).toHaveLength(16);
  for (const { x, v_im } of values) expect(v_im).toBeCloseTo(Math.sin(0.5) * Math.cos(x - 0.5) * Math.exp(-0.5), 7);
  expect(rowsOf(whole, "invariants.csv")[1]).toMatchObject({ energy: null, mass_v: expect.closeTo(massOfV(0.25), 7) });

  const arrays = arraysOf(whole);
  expect(Object.keys(arrays).join()).toBe(
    "t,x,weights,n,u,v,edges,coefficients,coefficients_u,coefficients_v,k,spectrum,spectrum_u,spectrum_v,observable_second",
  );
  const [count] = arrays.k.shape;
  const atOne = 2 * count + (count + 1) / 2;
  expect(arrays.v.at(2 * 16 + 3, 1)).toBe(values[3].v_im);
  expect(Math.hypot(arrays.spectrum_v.at(atOne, 0), arrays.spectrum_v.at(atOne, 1)) ** 2).toBeCloseTo(
    2 * Math.PI * massOfV(0.5),
    7,
  );

  solveInto(parts, { ...SYSTEM, time: { ...SYSTEM.time, end: 0.25 }, snapshots: 2 });
  expect(solveInto(parts, SYSTEM, "--grid", "16", "--resume").status).toBe(0);
  for (const name of ["solution.npz", "solution.csv", "invariants.csv", "observables.csv", "snapshots.bin"])
    expect(read(parts, name).equals(read(whole, name)), name).toBe(true);

  const damaged = read(parts, "snapshots.bin");
  damaged[damaged.length - 20] ^= 1;
  writeFileSync(join(parts, "snapshots.bin"), damaged);
  expect(solveInto(parts, SYSTEM, "--resume").stderr).toContain("snapshots.bin is damaged");
});

test("the files of a radial run take the whole measure, also for snapshots from before a checkpoint", () => {
  const out = temporaryFolder();
  const beam = { radial: 2, domain: [0, 8], initial: "exp(-x^2)", cells: 16, degree: 8, snapshots: 2 };
  solveInto(out, { ...beam, time: { end: 0.01 } });
  solveInto(out, { ...beam, time: { end: 0.02 }, observables: { mass: "s" } }, "--resume");
  expect(rowsOf(out, "observables.csv").map(({ mass_re }) => mass_re)).toEqual(
    Array(3).fill(expect.closeTo(Math.PI / 2, 8)),
  );
  const { u, weights } = arraysOf(out);
  let mass = 0;
  for (let n = 0; n < weights.shape[0]; n++) mass += weights.at(n, 0) * u.at(n, 0) ** 2;
  expect(mass).toBeCloseTo(Math.PI / 2, 8);
});

test("a run that fails leaves the last good state of every field", () => {
  const out = temporaryFolder();
  const problem = { domain: [0, 1], equation: { u: "u_t = u^2", v: "v_t = 1" }, initial: { u: 1, v: 0 }, cells: 1 };
  expect(solveInto(out, { ...problem, time: { end: 2 } }).stderr).toContain("the last good state is in");
  expect(rowsOf(out, "last-good.csv")[0].v_re).toBeCloseTo(1, 4);
  expect(arraysOf(out, "last-good.npz").v.at(0, 0)).toBeCloseTo(1, 4);
});
