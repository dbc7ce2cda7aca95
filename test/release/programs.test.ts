/** Programs that were written when seven of the examples had a fixed mesh. They still run, on the default one. */
import { expect, test } from "vitest";
import { converge, project, readProblem } from "../../src/node/index.ts";
import { codesOf, temporaryCopy, temporaryFile, uwdg } from "../support/helpers.ts";

const STORED = "test/stored/format-1-examples";
const NAMES = ["akhmediev", "dark-soliton", "gausson", "harmonic-trap", "satsuma-yajima", "square-well", "tunnelling"];

test.each(NAMES)("%s is swept and projected", async (name) => {
  const given = await readProblem(name);
  const problem = { ...given, time: { ...given.time, end: (given.time.start ?? 0) + 0.01 } };
  const { rows, warnings } = await converge(problem, { cells: [60, 120, 240], step: [1e-3], jobs: 1 });
  expect(codesOf(warnings)).toEqual(["unused-key"]);
  expect(rows[1].error.l2).toBeLessThan(rows[0].error.l2 / 4);
  const ofStar = await converge(problem, { degree: [2, 3], projection: true, jobs: 1 });
  expect(ofStar.rows[1].error.l2).toBeLessThan(ofStar.rows[0].error.l2);
  const projected = await project(problem);
  expect([projected.solution.edges.length, projected.warnings[0].code]).toEqual([129, "unused-key"]);
  expect(projected.error.l2).toBeLessThan(0.01);
});

test("an example is the same problem by its name, and printed in another spelling", () => {
  const respelt = temporaryFile("problem.yaml", uwdg(["examples", "harmonic-trap"]).stdout.replace("x - a", "x-a"));
  const [named, printed] = ["harmonic-trap", respelt].map((name) => {
    const { stderr, json } = uwdg([
      "converge",
      name,
      "--set",
      "time.end=0.1",
      "--cells",
      "40,80",
      "--jobs",
      "1",
      "--json",
    ]);
    expect(stderr).toContain("tolerance is set aside");
    return json().rows.map(({ error, order }) => [error.l2, order?.l2]);
  });
  expect(printed).toEqual(named);
  expect(named[1][1]).toBeCloseTo(4, 0);
});

test("a stored sweep of an example is reused, by its name or by a printed copy", () => {
  for (const name of ["gausson", temporaryFile("problem.yaml", uwdg(["examples", "gausson"]).stdout)]) {
    const { stderr } = uwdg(["converge", name, "--cells", "12,24", "--out", temporaryCopy(`${STORED}/sweep`)]);
    expect(stderr).toContain("2 of 2 runs are already in");
  }
});

test("a Node that is too old is named as the cause", () => {
  const env = { ...process.env, NODE_OPTIONS: "--import=data:text/javascript,process.getBuiltinModule=null" };
  expect(uwdg(["examples"], { env })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^error: uwdg needs Node .*\n$/),
  });
});
