/** What a residual in extended precision costs. No command runs one alone, so this takes the source and not the package. */

import { Vector } from "../assembly/abi.ts";
import { SCRATCH } from "../src/discrete/discretisation.ts";
import type { ExtendedSteps } from "../src/extended/collocation.ts";
import { residualOn } from "../src/extended/residual.ts";
import { wide } from "../src/extended/wide.ts";
import { exportsOf } from "../src/kernel/instance.ts";
import { installNodePlatform } from "../src/node/platform.ts";
import { resolveProblem } from "../src/problem/problem.ts";
import type { Run } from "../src/solver/run.ts";
import { startRun } from "../src/solver/start.ts";
import { fastest, figure, PLANE_WAVE, show, type Trial, wallClock } from "./measure.ts";

type Kernel = (...args: number[]) => void;

function repeated(times: number, work: () => void): Trial {
  const all = wallClock(() => {
    for (let n = 0; n < times; n++) work();
  });
  return async () => (await all()) / times;
}

/** The two halves that a stage runs: L u, and the projection of (s + s²)u block by block. */
function ordinaryResidual({ evolution: { space } }: Run): Trial {
  const { workspace, ranges, modes } = space.scheme;
  const { cubicQuinticAtPoints, toModes } = exportsOf<Record<string, Kernel>>(workspace.modules.cell, workspace.memory);
  const [range] = ranges;
  const [rule, values, out, block] = (["rule", "pointValues", "explicitTerm", "blockPairs"] as const).map((name) =>
    range.get(name),
  );
  const [u, pairs] = [space.fields[0].layout.addressOf(Vector.Current), space.mesh.cells / 2];
  return repeated(200, () => {
    space.applyOperator(SCRATCH[0], Vector.Current, 0);
    for (let first = 0; first < pairs; first += block) {
      cubicQuinticAtPoints(range.address, u + 32 * modes.count * first, Math.min(block, pairs - first));
      toModes(rule, values, Math.min(block, pairs - first), out);
    }
  });
}

function extendedResidual({ evolution: { steps } }: Run): Trial {
  const { grid, vectors } = steps as ExtendedSteps;
  const residual = residualOn(grid);
  return repeated(10, () => residual(vectors.value(0), wide(0), vectors.value(1)));
}

export async function extended(): Promise<void> {
  installNodePlatform();
  for (const degree of [3, 8]) {
    const run = await startRun(resolveProblem({ ...PLANE_WAVE, degree, precision: "extended" }), {}, 1);
    const seconds = await fastest({ ordinary: ordinaryResidual(run), extended: extendedResidual(run) }, 30);
    const each = figure((1e9 * seconds.extended) / run.problem.mesh.cells, " ns a cell");
    const ratio = figure(seconds.extended / seconds.ordinary, "×");
    show(`An extended residual over an ordinary one, degree ${degree}`, `${ratio}, ${each}`, "≤ 30");
    run.close();
  }
}
