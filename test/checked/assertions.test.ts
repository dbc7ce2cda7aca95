/** The checked kernels refuse what the released ones would do in silence, and say what and where. */
import { expect, onTestFinished, test } from "vitest";
import { loadMachine } from "../../src/extended/routine.ts";
import { installNodePlatform } from "../../src/node/platform.ts";
import { resolveProblem } from "../../src/problem/problem.ts";
import { startRun } from "../../src/solver/start.ts";
import { PLANE_WAVE } from "../support/helpers.ts";

async function schemeOn(threads) {
  installNodePlatform();
  const run = await startRun(resolveProblem(PLANE_WAVE), { threads }, 1);
  onTestFinished(() => run.close());
  return run.evolution.space.scheme;
}

test("an address beyond the vectors", async () => {
  const scheme = await schemeOn(1);
  expect(() => scheme.run("product", 0, 99, 0)).toThrow(/there is no such vector at assembly\/range\.ts:\d+/);
});

test("a size that the kernel of one degree was not made for", async () => {
  const scheme = await schemeOn(1);
  scheme.workspace.view.setInt32(scheme.ranges[0].get("modes"), 9, true);
  expect(() => scheme.run("product", 0, 0, 0)).toThrow(/another degree at assembly\/measures\/norms\.ts:\d+/);
});

test("on a helper thread", async () => {
  const scheme = await schemeOn(2);
  scheme.ranges[1].set({ index: 5 });
  expect(() => scheme.run("product", 0, 0, 0)).toThrow(/thread .* there is no such range at assembly\/range\.ts/);
});

test("in extended precision", async () => {
  const { workspace } = await schemeOn(1);
  const { kernel } = (await loadMachine())(workspace);
  expect(() => kernel.run(workspace.storeIntegers([77]), 0, 1)).toThrow(/no such instruction at assembly\/extended/);
});
