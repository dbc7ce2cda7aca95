/** Initial data for several fields. */
import { unzipSync, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { solutionCsv, solutionNpz } from "../../src/formats/index.ts";
import { solve } from "../../src/node/index.ts";
import { readInitialFile } from "../../src/node/initial-file.ts";
import { failureOf, temporaryFile } from "../support/helpers.ts";

const system = (a, b) => ({
  domain: [0, "2pi"],
  equation: { n: `n = |${a}|^2`, [a]: `i ${a}_t + ${a}_xx = 0`, [b]: `i ${b}_t + ${b}_xx = 0` },
  exact: { [a]: "exp(i*(x - t))", [b]: "2*exp(-i*(x + t))" },
  cells: 8,
  degree: 8,
  time: { end: 0.1 },
});
const errorFrom = async (problem, initial) =>
  (await solve({ ...problem, initial, time: { start: 0.1, end: 0.1 } })).error.l2;

test.each([
  ["u", "v"],
  ["v", "u"],
  ["psi1", "psi2"],
  ["A", "a"],
  ["signal", "signal_hat"],
])("the fields %s and %s go on from an earlier result, and from its files", async (a, b) => {
  const problem = system(a, b);
  const result = await solve(problem);
  const { fields } = result;
  expect(await errorFrom(problem, { [a]: fields[a].solution, [b]: fields[b].solution })).toBeLessThan(1e-7);
  for (const contents of [solutionCsv(result), await solutionNpz([result])]) {
    const file = temporaryFile("data", contents);
    expect(await errorFrom(problem, { file })).toBeLessThan(1e-7);
    expect(await errorFrom(problem, { [b]: { file } })).toBeLessThan(1e-7);
    const other = await failureOf(() => errorFrom(system(a, "w"), { w: { file } }));
    expect([other.path, other.reason]).toEqual(["initial.w.file", expect.stringContaining("none is called w")]);
  }
});

test("a file of one field serves for any one, but not for all at once", async () => {
  const problem = system("A", "B");
  const { solution } = (await solve(problem)).fields.B;
  for (const contents of [solutionCsv(solution), await solutionNpz([solution])]) {
    const file = temporaryFile("data", contents);
    expect(await errorFrom(problem, { B: { file } })).toBeLessThan(1e-7);
    expect((await failureOf(() => errorFrom(problem, { file }))).message).toContain("has none called A");
  }
});

test("a field whose coefficients were taken out does not get those of the first", async () => {
  const problem = system("u", "v");
  const { "coefficients_v.npy": _, ...rest } = unzipSync(await solutionNpz([await solve(problem)]));
  const failure = await failureOf(() => errorFrom(problem, { v: { file: temporaryFile("data", zipSync(rest)) } }));
  expect(failure.message).toContain("not the coefficients of each");
});

describe("a field's columns are found by its name", () => {
  const read = (header, name, all = ["u", "v"]) => {
    const row = (x) => header.split(",").map((_, n) => (n ? n : x));
    const file = temporaryFile("data.csv", [header, row(0.5), row(0.7), row(0.9)].join("\n"));
    const { re, im } = readInitialFile(file, { name, all, sharesFile: false });
    return [re[0], im[0]];
  };

  test.each([
    ["x,u,v", "u", [1, 0]],
    ["x,u,v", "v", [2, 0]],
    ["x,Re(u),Im(u),Re(v),Im(v)", "v", [3, 4]],
    ["x,re_v,re_u,im_u,im_v", "v", [1, 4]],
    ["x,|u|,arg(u),|v|,arg(v)", "v", [3 * Math.cos(4), 3 * Math.sin(4)]],
    ["X,U Re,U Im,V Re,V Im", "v", [3, 4]],
    ["x,u,V", "v", [1, 0]],
    ["x,u_re,u_im,v", "v", [3, 0]],
    ["x,u_re,v_re", "v", [2, 0]],
    ["x,u_re,u_im", "v", [1, 2]],
    ["x,re,im,abs", "v", [1, 2]],
  ])("%s for %s", (header, name, value) => expect(read(header, name)).toEqual(value));

  test.each([
    ["x,u_re,u_im,w_re,w_im", /may be several fields/],
    ["x,u_re,u_im,v_abs", /needs its phase/],
    ["x,u_re,u_im,v_im", /exactly one/],
    [
      "x,u_re,u_im,v_re",
      /"v_re" has no imaginary part, though the file has "u_im"; name its values v, or v_re and v_im/,
    ],
    ["x,Re(v),|u|,arg(u)", /no imaginary part/],
    ["x,v,im_of_it", /cannot tell/],
    ["x,re,im,v", /"re" is not called v/],
  ])("%s does not give v", (header, cause) => expect(() => read(header, "v")).toThrow(cause));
});

test.each([
  "x",
  "k",
  "t",
  "weights",
  "edges",
  "coefficients",
  "coefficients_u",
  "spectrum",
  "re",
  "file",
  "left",
  "sin",
  "a",
])("a field cannot be called %s", async (name) => {
  const { path, reason } = await failureOf(() => solve({ ...system("u", name), parameters: { a: 1 } }));
  expect([path, reason]).toEqual([`equation.${name}`, expect.stringContaining("choose another name")]);
});
