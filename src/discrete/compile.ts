/** A problem in the kernels, before it has a mesh. */
import { FROM_COMMAND, Vector } from "../../assembly/abi.ts";
import { shapeOf } from "../kernel/chunks.ts";
import type { Needs } from "../kernel/layout.ts";
import { Program } from "../kernel/program.ts";
import { Scheme } from "../kernel/scheme.ts";
import { Struct } from "../kernel/struct.ts";
import type { Workspace } from "../kernel/workspace.ts";
import * as R from "../problem/expression/real.ts";
import { insideOf } from "../problem/exterior.ts";
import type { Problem } from "../problem/problem.ts";
import { measureOf } from "../space/measure.ts";
import { derivativeIn } from "../space/modes.ts";
import { antiderivative } from "./antiderivative.ts";
import { FieldScales } from "./field-scales.ts";
import type { Input, Inputs, Pass } from "./inputs.ts";

/** An input that does not evolve has its value in Vector.Current, and a derivative its source here. */
export const SOURCE = Vector.Next;

export interface Compiled {
  problem: Problem;
  inputs: Inputs;
  /** One for each input. The first has the threads. */
  schemes: Scheme[];
  /** The address of each pass's list of jobs. */
  jobs: Map<Pass, number>;
  /** For each input that is a derivative, the address of that matrix on a cell. */
  derivatives: number[];
  needs: Needs;
  scales: FieldScales;
  /** Where the memory of a mesh begins. */
  meshAddress: number;
}

/** F(s) less the varying potential's energy. A field whose explicit term is given has its energy found otherwise. */
function energyDensity({ role, plan, terms }: Input, problem: Problem, peak: number): R.Real {
  if (role !== "field" || terms.isGiven) return R.ZERO;
  const varying = R.mul(plan.potential.varying.re, R.variable("s"));
  return R.mul(
    R.mul(insideOf(problem), measureOf(problem.radial)),
    R.sub(antiderivative(plan.nonlinearity.re, peak), varying),
  );
}

function placePass({ program, reads, writes }: Pass, { all }: Inputs, schemes: Scheme[]): number {
  const [{ workspace, ranges }] = schemes;
  const vectorOf = (n: number, isRead: boolean): number =>
    all[n].role === "field" ? FROM_COMMAND : !isRead && all[n].role === "derivative" ? SOURCE : Vector.Current;
  const jobs = ranges.map((_, thread) => {
    const operand = (n: number, isRead: boolean): number[] => [schemes[n].ranges[thread].address, vectorOf(n, isRead)];
    const operands = [...reads.flatMap((n) => operand(n, true)), ...writes.flatMap((n) => operand(n, false))];
    return new Struct(workspace, "Coupling", {
      program: program.place(workspace),
      inputs: reads.length,
      outputs: writes.length,
      operands: workspace.storeIntegers(operands),
    }).address;
  });
  return workspace.storeIntegers(jobs);
}

/** `peak` is a typical largest |u|². `lead` is the scheme of an earlier run, whose threads this one takes over. */
export function compile(
  workspace: Workspace,
  { problem, inputs, needs }: Pick<Compiled, "problem" | "inputs" | "needs">,
  peak: number,
  threads: number,
  lead?: Scheme,
): Compiled {
  const schemes: Scheme[] = [];
  for (const input of inputs.all) {
    const density = new Program([energyDensity(input, problem, peak)]);
    const { modes, terms } = input;
    const parts = { modes, points: problem.quadrature, terms, density, stageBlocks: needs.stageBlocks, threads };
    schemes.push(new Scheme(workspace, parts, lead ?? schemes[0]));
  }
  const passes = [...inputs.sources.values(), inputs.coupling].filter((pass) => !!pass && "program" in pass);
  const jobs = new Map(passes.map((pass) => [pass, placePass(pass, inputs, schemes)]));
  const derivatives = inputs.all.map(({ role, modes }) =>
    role === "derivative" ? shapeOf(workspace, derivativeIn(modes), modes.count).address : 0,
  );
  const scales = new FieldScales(problem);
  return { problem, inputs, schemes, jobs, derivatives, needs, scales, meshAddress: workspace.top };
}
