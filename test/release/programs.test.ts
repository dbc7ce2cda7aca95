/** Programs that were written for the examples of release 9d50795, and the numbers that it gave them. */
import { cpSync } from "node:fs";
import { expect, test } from "vitest";
import { converge, project, readProblem } from "../../src/node/index.ts";
import { temporaryFile, temporaryFolder, uwdg } from "../support/helpers.ts";

const STORED = "test/stored/format-1-examples";
const NAMES = ["akhmediev", "dark-soliton", "gausson", "harmonic-trap", "satsuma-yajima", "square-well", "tunnelling"];

test.each(NAMES)("%s is swept and projected on the mesh that it came with", async (name) => {
  const [earlier, today] = [await readProblem(`${STORED}/${name}.yaml`), await readProblem(name)];
  const shortened = (problem) => ({ ...problem, time: { ...problem.time, end: (problem.time.start ?? 0) + 0.01 } });
  for (const sweep of [{ cells: [20, 40] }, { degree: [2, 3], projection: true }]) {
    const [before, now] = await Promise.all(
      [earlier, today].map((each) => converge(shortened(each), { ...sweep, jobs: 1 })),
    );
    expect(now.rows.map(({ error }) => error)).toEqual(before.rows.map(({ error }) => error));
    expect(now.rows[0].error.l2).toBeGreaterThan(0);
  }
  expect((await project(today)).error).toEqual((await project(earlier)).error);
});

test("the cells of harmonic-trap", async () => {
  const { rows } = await converge(await readProblem("harmonic-trap"), { cells: [40, 80], jobs: 1 });
  expect(rows.map(({ cells, degree }) => [cells, degree])).toEqual([
    [40, 7],
    [80, 7],
  ]);
  expect(rows[1].order.l2).toBeGreaterThan(7);
});

test("a printed example is swept", () => {
  const file = temporaryFile("problem.yaml", uwdg(["examples", "gausson"]).stdout);
  expect(uwdg(["converge", file, "--cells", "12,24", "--jobs", "1", "--json"]).json().rows[1].order.l2).toBeGreaterThan(
    6,
  );
});

test("a stored sweep of an example is reused", () => {
  const out = temporaryFolder();
  cpSync(`${STORED}/sweep`, out, { recursive: true });
  expect(uwdg(["converge", "gausson", "--cells", "12,24", "--out", out]).stderr).toContain(
    "2 of 2 runs are already in",
  );
});

test("a Node that is too old is named as the cause", () => {
  const env = { ...process.env, NODE_OPTIONS: "--import=data:text/javascript,process.getBuiltinModule=null" };
  expect(uwdg(["examples"], { env })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^error: uwdg needs Node .*\n$/),
  });
});
