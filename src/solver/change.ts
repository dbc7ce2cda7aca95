/** A run that was changed on its way: by new parameters, or by a new solution. It goes on as a new run from that time. */
import type { Drift } from "../diagnostics/invariants.ts";
import { InputError, type Warning } from "../errors.ts";
import { resolveInitials } from "../problem/equations.ts";
import { checkSameScaling } from "../problem/exterior.ts";
import { firstDifference, identityOf } from "../problem/identity.ts";
import type { ProblemInput } from "../problem/input.ts";
import { type Problem, resolveProblem } from "../problem/problem.ts";
import { checkShape, isByField } from "../problem/schema.ts";
import { quoted, suggestion } from "../problem/suggest.ts";
import type { CellTree, Filled } from "../space/cell-tree.ts";
import { type Present, readWithFields } from "./present-fields.ts";

type Values = NonNullable<ProblemInput["parameters"]>;

/** Checkpoints store it. */
export interface Change {
  time: number;
  /** As the solver was created, and as they are now. */
  parameters: { first: Values; now: Values };
  /** Of the invariants, up to this time. */
  drift: Drift;
  /** The mass that had left through open ends. */
  outflow?: number;
}

/** A solution that needs no projection, since a run has held it. Without a tree, its mesh is known to fit the terms. */
export interface Held extends Filled {
  peak: number;
  /** About the data that it came from. */
  warnings: Warning[];
}

/** Where a changed run starts. Without `held`, it takes the problem's initial data at that time. */
export interface Restart extends Change {
  held?: Held;
  /** Without `held`, the cells that the run had in the domain. The first mesh may be refined from them. */
  earlierTree?: CellTree | null;
}

/** What a solver cannot change, by the key that sets it. */
function frameOf({ mesh, degree, quadrature, radial, schedule }: Problem): Record<string, unknown> {
  return {
    domain: mesh.domain,
    cells: mesh.cells,
    degree,
    quadrature,
    radial,
    "time.start": schedule.start,
    "time.stages": schedule.stages,
    "time.end": schedule.direction,
  };
}

export function withParameters(problem: Problem, values: Values): Problem {
  const { written } = problem;
  const names = Object.keys(written.parameters ?? {});
  const unknown = Object.keys(values).find((name) => !names.includes(name));
  if (unknown !== undefined) {
    const advice = names.length ? suggestion(unknown, names) : "it has none";
    throw new InputError(
      `parameters.${unknown}`,
      `the problem has no parameter ${quoted(unknown)}; ${advice}`,
      "unknown-key",
    );
  }
  const changed = resolveProblem({ ...written, parameters: { ...written.parameters, ...values } });
  const [before, after] = [problem, changed].map(frameOf);
  const key = Object.keys(before).find((name) => String(before[name]) !== String(after[name]));
  if (key) throw new InputError(key, "would change with these parameters, and a solver keeps it; create another");
  checkSameScaling(problem, changed);
  return changed;
}

/** The fields start from other data, without noise. The problem keeps its identity, as a checkpoint holds those data itself. */
export function withInitial(problem: Problem, given: ProblemInput["initial"], present: Present): Problem {
  if (given === undefined) throw new InputError("initial", "expected initial data, found nothing", "missing-key");
  const { written, schedule, parameters, mesh } = problem;
  checkShape({ domain: written.domain, equation: written.equation, initial: given });
  const byField = written.equation !== undefined && isByField(given) ? new Map(Object.entries(given)) : null;
  // Text may name the fields, which the key `initial` may not, so it is read apart.
  const withoutText = (entry: unknown): unknown => (typeof entry === "string" ? 0 : entry);
  const initial = byField
    ? Object.fromEntries([...byField].map(([name, entry]) => [name, withoutText(entry)]))
    : withoutText(given);
  const input = { ...written, initial, time: { ...written.time, start: schedule.start } } as ProblemInput;
  const initials = resolveInitials(input, problem, { parameters, domain: mesh.domain });
  const fields = problem.fields.map((field, n) => {
    const [entry, path] = byField ? [byField.get(field.name), `initial.${field.name}`] : [given, "initial"];
    const isText = field.evolves && typeof entry === "string";
    return { ...field, initial: isText ? readWithFields(entry, path, problem, present) : initials[n] };
  });
  return { ...problem, fields };
}

/** A checkpoint takes the problem as it is now, or as the solver was created with it. */
export function asChanged(problem: Problem, { parameters: { first, now } }: Change): Problem {
  const [stored, given] = [first, problem.written.parameters].map((parameters) =>
    identityOf({ domain: [], parameters }),
  );
  return firstDifference(stored, given) ? problem : withParameters(problem, now);
}

/** The problem as set-up sees it: a run as long as before, from the time of the change. */
export function startingAt(problem: Problem, time: number, held: Held | undefined): Problem {
  const { schedule } = problem;
  const waiting = [...(held?.coefficients ?? [])];
  const fields = problem.fields.map((field) => {
    const coefficients = field.evolves && waiting.shift();
    const kept = held &&
      coefficients && { initial: { kind: "piecewise", edges: held.edges, coefficients, droppedTime: 0 } as const };
    return { ...field, ...kept, exact: null };
  });
  return { ...problem, fields, schedule: { ...schedule, start: time, end: time + (schedule.end - schedule.start) } };
}
