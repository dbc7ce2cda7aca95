import type { ProblemInput } from "../../problem/input.ts";
import { type Executor, runAll, type StudyOptions } from "../executor.ts";
import { type Collision, collisionExperiment, type NormDecay, normDecayExperiments } from "./examples.ts";
import { type Experiment, type PaperRow, tableExperiments } from "./tables.ts";

export interface PaperOptions extends StudyOptions {
  tables?: readonly number[];
  /** The problems of the two examples, if those are to run. */
  examples?: { normDecay: ProblemInput; collision: ProblemInput };
}

export interface PaperResult {
  rows: PaperRow[];
  normDecay: NormDecay[];
  collision: Collision | null;
}

export async function reproducePaper(execute: Executor, options: PaperOptions): Promise<PaperResult> {
  const rows = tableExperiments(options.tables);
  const decays = options.examples ? normDecayExperiments(options.examples.normDecay) : [];
  const collisions = options.examples ? [collisionExperiment(options.examples.collision)] : [];
  const tasks = [...rows, ...decays, ...collisions].flatMap((experiment) => experiment.tasks);
  const outcomes = await runAll(tasks, execute, options);

  async function finish<Result>(experiments: Experiment<Result>[]): Promise<Result[]> {
    const results: Result[] = [];
    for (const experiment of experiments)
      results.push(await experiment.finish(experiment.tasks.map((task) => outcomes[tasks.indexOf(task)])));
    return results;
  }
  return {
    rows: await finish(rows),
    normDecay: await finish(decays),
    collision: (await finish(collisions))[0] ?? null,
  };
}
