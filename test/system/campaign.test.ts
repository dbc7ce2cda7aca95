/** A slice of the benchmark's campaign: one problem of each family. */
import { expect, test } from "vitest";
import { everydayCasesOf } from "../../bench/campaign/everyday.ts";
import { BOUNDS, casesOf, outcomeOf } from "../../bench/campaign/trials.ts";
import { everydayCpp } from "../../bench/peers.ts";
import { solve } from "../../src/node/index.ts";

test.each([...casesOf(1), ...everydayCasesOf(1, everydayCpp())])("$name keeps its tolerance", async (own) => {
  const [plain, verified] = [await outcomeOf(solve, own, false), await outcomeOf(solve, own, true)];
  if (own.kind === "unstable" && verified.warnings.includes("tolerance-missed")) return;
  expect(verified.error).toBeLessThan(BOUNDS.verified);
  if (own.kind === "unstable") return;
  expect(plain.error).toBeLessThan(BOUNDS.plain);
  expect(verified.warnings).toEqual([]);
});
