/** Scans and sweeps over the file of initial data. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scan } from "../../src/node/index.ts";
import { temporaryFile, temporaryFolder, uwdg } from "../support/helpers.ts";

/** A constant, whose mass on [0, 1] is its square. */
const constant = (value) => `x,u\n${[0, 0.25, 0.5, 0.75, 1].map((x) => `${x},${value}`).join("\n")}`;

function folderWith(initial) {
  const cwd = temporaryFolder();
  temporaryFile("problem.yaml", `domain: [0, 1]\ncells: 4\ntime: { end: 0.1 }\n${initial}`, cwd);
  temporaryFile("a.csv", constant(2), cwd);
  temporaryFile("b.csv", constant(3), cwd);
  const run = (command, line) => uwdg([command, "problem.yaml", ...line.split(" "), "--json"], { cwd });
  return { cwd, run };
}

const massesOf = (rows) => rows.map(({ invariants }) => Number(invariants.final.mass.toFixed(6)));

test.each(["initial: { file: a.csv }", "initial: { file: none.csv }", "initial: x", ""])(
  "each row has its own file in place of %j",
  (initial) => {
    const { json } = folderWith(initial).run("scan", "--vary initial.file=a.csv,b.csv");
    expect(massesOf(json().rows)).toEqual([4, 9]);
  },
);

test("a stored row is known by what its file holds", () => {
  const { cwd, run } = folderWith("initial: { file: a.csv }");
  run("scan", "--vary initial.file=a.csv,b.csv --out out");
  temporaryFile("b.csv", constant(4), cwd);
  const { stderr, json } = run("scan", "--vary initial.file=a.csv,b.csv --out out");
  expect([stderr, massesOf(json().rows)]).toEqual([expect.stringContaining("1 of 2 runs are already in"), [4, 16]]);
  expect(existsSync(join(cwd, "out/report.html"))).toBe(true);
});

test("a sweep varies the file too, and one that is missing is refused at once", () => {
  const { run } = folderWith("exact: 2");
  const { status, json } = run("converge", "--vary initial.file=a.csv,b.csv --cells 4 --step 0.1 --out out");
  expect([status, json().rows.map(({ error }) => error.l2)]).toEqual([0, [expect.closeTo(0, 9), expect.closeTo(1, 9)]]);
  expect(run("scan", "--vary initial.file=a.csv,c.csv")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/--vary: .*c\.csv/),
  });
});

test("the library varies the file of one field", async () => {
  const [a, b] = [2, 3].map((value) => temporaryFile("u.csv", constant(value)));
  const equation = { u: "i u_t + u_xx = 0", v: "i v_t + v_xx = 0" };
  const problem = {
    equation,
    initial: { u: { file: a }, v: { file: a } },
    domain: [0, 1],
    cells: 4,
    time: { end: 0.1 },
  };
  expect(massesOf((await scan(problem, { vary: { "initial.v.file": [a, b] } })).rows)).toEqual([8, 13]);
});
