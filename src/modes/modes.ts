import { AbortError } from "../errors.ts";
import { withPauses } from "../interruptible.ts";
import { loadModules } from "../kernel/modules.ts";
import { Workspace } from "../kernel/workspace.ts";
import {
  asBoolean,
  asCallback,
  asNumber,
  asSignal,
  type Readers,
  readOptions,
  wrongType,
} from "../problem/arguments.ts";
import type { ProblemInput } from "../problem/input.ts";
import { isMapping } from "../problem/schema.ts";
import { questionOf } from "./question.ts";
import type { ModesOptions, ModesResult } from "./result.ts";
import { Search } from "./search.ts";

function asFrequency(value: unknown, path: string): ModesOptions["near"] {
  if (typeof value === "number" || typeof value === "string") return value;
  if (isMapping(value)) return { re: asNumber(value.re, `${path}.re`), im: asNumber(value.im ?? 0, `${path}.im`) };
  throw wrongType(path, "a number, an expression or {re, im}", value);
}

const MODES_OPTIONS: Readers<ModesOptions> = {
  count: asNumber,
  near: asFrequency,
  verify: asBoolean,
  signal: asSignal,
  onProgress: asCallback,
};

/** The modes of a linear equation, or the small disturbances of a nonlinear one's `initial`. */
export async function modes(problem: ProblemInput, ...rest: [options?: ModesOptions]): Promise<ModesResult> {
  const { signal, onProgress, ...options } = readOptions(rest, MODES_OPTIONS);
  const question = await questionOf(problem, options);
  onProgress?.({ fraction: 0, cells: question.problem.mesh.cells });
  if (signal?.aborted) throw new AbortError(signal);
  const workspace = Workspace.lease(await loadModules(question.problem.degree, false));
  try {
    const result = await withPauses(new Search(workspace, question, onProgress).result(), signal);
    onProgress?.({ fraction: 1, cells: result.cells });
    return result;
  } finally {
    workspace.release();
  }
}
