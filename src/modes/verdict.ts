/** What has been found, as a result: whether it meets the tolerance, and what the user must know of it. */
import { termWarnings } from "../diagnostics/term-warnings.ts";
import { sum } from "../eigen/vectors.ts";
import { brief, type Warning } from "../errors.ts";
import type { Solution } from "../space/solution.ts";
import type { Eigenpair, Eigenproblem } from "./eigenproblem.ts";
import type { Growth } from "./growth.ts";
import type { Mode, ModeFigures, ModesResult } from "./result.ts";

export interface Findings {
  eigenproblem: Eigenproblem;
  pairs: Eigenpair[];
  shapes: Mode["fields"][];
  states: Solution[] | null;
  growth: Growth;
  /** Of each frequency, and last of the fastest growth. */
  errors: number[] | null;
  /** What the tolerance is relative to. */
  size: number;
  hasStalled: boolean;
  /** The rank up to which the modes of open ends were looked for. */
  horizon: number;
}

/** Of a mode's norm. */
const UNDER_RESOLVED = 0.01;

function lostShare({ eigenproblem: { firstCell, mesh } }: Findings, { losses }: Eigenpair): number {
  return Math.sqrt(sum(losses.subarray(firstCell, firstCell + mesh.cells)));
}

function ofResolution(findings: Findings): Warning[] {
  const { pairs, growth, eigenproblem } = findings;
  const all = growth.fastest ? [...pairs, growth.fastest] : pairs;
  const first = all.findIndex((pair) => lostShare(findings, pair) > UNDER_RESOLVED);
  if (first < 0) return [];
  const which = first < pairs.length ? `mode ${first}` : "the mode that grows fastest";
  const share = brief(100 * Math.min(1, lostShare(findings, all[first])), 2);
  const remedy = eigenproblem.question.problem.tolerance
    ? "it may be part of a continuous spectrum, or need more than mesh.maxCells"
    : "raise cells or degree, or set tolerance";
  return [{ code: "under-resolved", message: `the mesh misses about ${share}% of ${which}; ${remedy}` }];
}

function ofCount({ eigenproblem: { question }, pairs, hasStalled, horizon }: Findings): Warning[] {
  if (pairs.length === question.count) return [];
  const upTo = question.near ? `within ${brief(horizon, 3)} of near` : `up to |ω| = ${brief(Math.abs(horizon), 3)}`;
  const cause = hasStalled
    ? "the search for more did not converge"
    : horizon < Infinity
      ? `there are no more ${upTo}, apart from the continuum and any resonances that grow too much towards an open end; a shorter domain shows broader ones`
      : "the rest of the mesh's modes are spurious or their partners; raise cells or degree";
  const found = `${pairs.length} of the ${question.count} modes ${pairs.length === 1 ? "was" : "were"} found`;
  return [{ code: "few-modes", message: `${found}: ${cause}` }];
}

function ofGrowth({ growth: { doubt, fastest } }: Findings): Warning[] {
  if (doubt <= (fastest?.value.im ?? 0)) return [];
  const message = `there are too many modes to look at each, so one that grows at a rate below ${brief(doubt, 2)} may have been missed; a shorter domain has fewer`;
  return [{ code: "uncertain-growth", message }];
}

function ofTolerance({ eigenproblem, pairs, errors, size }: Findings): Warning[] {
  const { question, mesh } = eigenproblem;
  const { tolerance, mesh: plan } = question.problem;
  const error = Math.max(0, ...(errors ?? []));
  if (!tolerance || error <= tolerance * size) return [];
  const worst = (errors as number[]).indexOf(error);
  const which = worst < pairs.length ? `mode ${worst}` : "the mode that grows fastest";
  const found =
    error < Infinity ? `${which} errs by ${brief(error / size, 2)} of the largest |ω|` : `a finer mesh lacks ${which}`;
  const cause =
    2 * mesh.cells > plan.maxCells
      ? "raise mesh.maxCells"
      : error < 100 * pairs[worst]?.rounding
        ? `rounding in double precision leaves that much${eigenproblem.thresholds.length ? ", though less on a shorter domain" : ""}`
        : "finer meshes did not help, so the mode is probably not smooth";
  return [{ code: "tolerance-missed", message: `the tolerance of ${brief(tolerance)} is not met: ${found}; ${cause}` }];
}

export function resultOf(findings: Findings): ModesResult {
  const { eigenproblem, pairs, shapes, states, growth, errors } = findings;
  const { question, mesh, state, frames } = eigenproblem;
  const { problem, isLinear } = question;
  const missed = ofTolerance(findings);
  const warnings = [
    ...state.warnings,
    ...termWarnings(problem, mesh, state.peak || 1),
    ...ofResolution(findings),
    ...ofCount(findings),
    ...ofGrowth(findings),
    ...missed,
  ];
  const fields = problem.fields.map(({ name, evolves }, n) => {
    const own = { evolves, mu: evolves && !isLinear ? frames[n] : null, solution: states?.[n] ?? null };
    return [name, own] as const;
  });
  const isSure =
    pairs.length > 0 &&
    !missed.length &&
    !warnings.some(({ code }) => code === "close-levels" || code === "under-resolved");
  const figuresOf = ({ value }: Eigenpair, n: number): ModeFigures => ({
    frequency: value,
    estimatedError: errors && errors[n] < Infinity ? errors[n] : null,
  });
  return {
    modes: pairs.map((pair, n) => ({ ...figuresOf(pair, n), fields: shapes[n] })),
    growthRate: growth.fastest?.value.im ?? 0,
    fastest: growth.fastest && figuresOf(growth.fastest, pairs.length),
    mu: fields.find(([, { evolves }]) => evolves)?.[1].mu ?? null,
    verified: errors && problem.tolerance ? isSure : null,
    warnings,
    cells: mesh.cells,
    degree: problem.degree,
    fields: Object.fromEntries(fields),
  };
}
