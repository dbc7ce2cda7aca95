import { readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { temporaryFile, temporaryFolder, uwdg } from "../support/helpers.ts";

const SHORT = ["--set", "time.end=0.01"];

test("solve --json has the documented fields, and --set and --probe work", () => {
  const { status, stderr, json } = uwdg([
    "solve",
    "bright-soliton",
    "--json",
    "--set",
    "a=2",
    "--set",
    "cells=200",
    ...SHORT,
    "--probe",
    "-20,1/50",
  ]);
  const invariants = {
    mass: expect.closeTo(4, 6),
    momentum: expect.closeTo(4, 5),
    energy: expect.closeTo(4 - 16 / 3, 5),
  };
  expect([status, stderr]).toEqual([0, ""]);
  expect(json()).toMatchObject({
    time: 0.01,
    projection: "flux",
    error: { l1: expect.closeTo(0, 6), l2: expect.closeTo(0, 6), linf: expect.closeTo(0, 6) },
    invariants: { initial: invariants, final: invariants },
    probes: [
      { x: -20 },
      { x: 0.02, re: expect.closeTo(2 * Math.cos(0.05), 6), im: expect.closeTo(2 * Math.sin(0.05), 6) },
    ],
    warnings: [],
    seconds: { setup: expect.any(Number), stepping: expect.any(Number) },
  });
});

test("the summary goes to standard output and warnings to standard error", () => {
  const { stdout, stderr } = uwdg(["solve", "plane-wave", ...SHORT, "--set", "initial=x/7"]);
  expect(stdout).toMatch(/^Reached t = 0.01 in 100 steps of ARS\(3,4,3\).*mass .*L2 error/s);
  expect(stderr).toMatch(/^warning: the initial data differ by 0.9 between the periodic ends/);
});

test("the list of examples keeps each name apart from its description", () => {
  const lines = uwdg(["examples"]).stdout.trimEnd().split("\n");
  expect(lines.map((line) => line.split(/ {2,}/))).toEqual(
    uwdg(["examples", "--json"])
      .json()
      .map(({ name, description }) => [name, description]),
  );
  expect(lines).toContainEqual(expect.stringMatching(/^double-soliton +Two solitons/));
});

test("an example printed to a file is the same problem", () => {
  const file = temporaryFile("own.yaml", uwdg(["examples", "plane-wave"]).stdout);
  expect(uwdg(["solve", file, "--json", ...SHORT]).json().error).toEqual(
    uwdg(["solve", "plane-wave", "--json", ...SHORT]).json().error,
  );
});

test("flux takes a name or parameters", () => {
  expect(uwdg(["flux", "central", "--degree", "1", "--cells", "10", "--length", "5", "--json"]).json()).toMatchObject({
    stable: true,
    conservative: true,
    gamma: -1,
    lambda: 1,
    eigenvalues: [
      { re: -1, im: 0 },
      { re: -1, im: 0 },
    ],
    projection: { kind: "global", case: 2, exists: false },
    predictedOrder: 2,
  });
  expect(uwdg(["flux", "--alpha1", "0.25", "--beta1", "-h^-3", "--beta2", "h/12", "--degree", "2"]).stdout).toMatch(
    /order +2 \(proved: 1\)/,
  );
});

test.each([
  ["text", /^ +2 +40 .* (2\.9|3\.0)\d/m],
  ["csv", /^degree,cells,step,l1,l1_order,l2,l2_order,linf,linf_order,limit,failure,note,h,unknowns,.*\n2,20,/],
  ["markdown", /^\| +2 \| +40 \|/m],
  ["latex", /^\\begin\{tabular\}.*\\end\{tabular\}\n$/s],
])("converge --format %s", (format, pattern) => {
  expect(
    uwdg(["converge", "plane-wave", "--projection", "--cells", "20,40", "--degree", "2", "--format", format]).stdout,
  ).toMatch(pattern);
});

test("a sweep over an example's cells drops its tolerance, and a warning names the varied value", () => {
  const { status, stderr, json } = uwdg(
    "converge bright-soliton --set time.end=0.01 --cells 30,60 --degree 1 --vary a=1.5 --json".split(" "),
  );
  expect([status, json().rows.map(({ cells }) => cells)]).toEqual([0, [30, 60]]);
  expect(stderr).toContain("warning: a = 1.5, degree 1, 30 cells: ");
});

test("flux gives the frequencies, and draws them", () => {
  const out = temporaryFolder();
  const { stdout } = uwdg(["flux", "--degree", "2", "--cells", "20", "--wavenumber", "6/2", "--out", out]);
  expect(stdout).toMatch(/ω +9.02071722289\n/);
  expect(readFileSync(join(out, "dispersion.svg"), "utf8").match(/<circle/g)).toHaveLength(3);
});

describe("failures", () => {
  const VALID = "domain: [0, 1]\ninitial: 1\ntime:\n  end: 1\n";

  test.each([
    [`${VALID}  stpe: 0.1`, /p\.yaml, line 5: time\.stpe: unknown key; did you mean "step"\?/],
    [`${VALID}flux: {beta1: i}`, /line 5: flux: is unstable, since Im beta1 ≤ 0 fails/],
    [`${VALID}mesh: {density: max(1, x)}`, /line 5: .*needs quotes/],
    [VALID.replace("1\nt", "log(0)\nt"), /line 2: initial: is not finite/],
    [`${VALID}cells: [`, /line 5: /],
    ["", /expected a mapping/],
  ])("%j exits 2 with its line", (text, message) => {
    const { status, stdout, stderr } = uwdg(["solve", temporaryFile("p.yaml", text)]);
    expect([status, stdout, stderr.trim().split("\n").length]).toEqual([2, "", 1]);
    expect(stderr).toMatch(message);
  });

  test.each([
    [["solve", "plane-wav"], 'did you mean "plane-wave"'],
    [["solve", "plane-wave", "--set", "cells=0"], "--set: cells: expected a whole number"],
    [["solve", "plane-wave", "--set", "cells"], "expected name=value"],
    [["solve", "plane-wave", "--probe", "9"], "--probe: probes: expected points of"],
    [["solve", "plane-wave", "--resume"], "needs --out"],
    [["solve", "plane-wave", "--threads", "0"], "--threads"],
    [["converge", "plane-wave", "--degree", "1,13"], "--degree: degree"],
    [
      ["converge", "bright-soliton", "--vary", "tolerance=1e-6", "--cells", "4,8"],
      "--vary: tolerance: chooses the cells itself",
    ],
    [["converge", "plane-wave", "--slurm"], "needs --out"],
    [["flux", "centrall", "--beta1", "1"], 'did you mean "central"'],
    [["slove"], "Did you mean solve"],
  ])("%j exits 2", (args, message) =>
    expect(uwdg(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) }),
  );

  test("a file past the limit is refused unread", () => {
    const file = temporaryFile("p.yaml", "");
    truncateSync(file, 2 ** 33);
    expect(uwdg(["solve", file])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("larger than the limit of 4 MiB"),
    });
  });

  test("blow-up exits 3, and --json still prints one document", () => {
    const file = temporaryFile(
      "p.yaml",
      "{domain: [0, 1], initial: 10, nonlinearity: -2*s, time: {end: 10, step: 0.1}}",
    );
    const { status, stderr, json } = uwdg(["solve", file, "--json"]);
    expect([status, json().failure.code]).toEqual([3, "blow-up"]);
    expect(stderr).toMatch(/at t = 0,.*shorten time.step/);
  });
});
