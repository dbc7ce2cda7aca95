/** What is said of a scan beside its table. */
import { brief, InputError } from "../../errors.ts";
import type { ProblemInput } from "../../problem/input.ts";
import { type Problem, resolveProblem } from "../../problem/problem.ts";
import { toleranceOf } from "../../solver/finer.ts";
import type { ScanResult, ScanRow } from "../../studies/scan.ts";
import { dimensionsOf, type Vary, variationsOf } from "../../studies/variations.ts";
import { withoutFiles } from "../../studies/varied-data.ts";
import { cellsInWords, endInWords, schemeInWords, shared } from "./scheme-words.ts";
import { type Evidence, evidenceOfRun, type Verdict, verdictOf } from "./verdict.ts";

/** But for those that are refused. */
function problemsOf(input: ProblemInput, vary: Vary): Problem[] {
  return variationsOf({ ...input, snapshots: undefined }, dimensionsOf(input, vary)).flatMap(({ problem }) => {
    try {
      return resolveProblem(withoutFiles(problem));
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  });
}

function finenessOf(problem: Problem): string {
  const [tolerance, { cells }] = [toleranceOf(problem), problem.mesh];
  if (tolerance) return ` The tolerance is ${brief(tolerance)}.`;
  return ` The mesh has ${cellsInWords({ min: cells, max: cells }, problem.degree)}.`;
}

/** Names the scheme, as far as all rows share it. */
export function scanCaption(input: ProblemInput, vary: Vary): string {
  const [problems, names] = [problemsOf(input, vary), Object.keys(vary).join(" and ")];
  if (!problems.length) return `A scan of ${names}, in which every run was refused.`;
  const fineness = shared(problems.map(finenessOf), "");
  return `Values at ${endInWords(problems)}, against ${names}: ${schemeInWords(problems)}.${fineness}`;
}

function evidenceOf({ invariants, fields, ...row }: ScanRow): Evidence | null {
  return invariants && fields && evidenceOfRun({ ...row, invariants, fields });
}

export function scanVerdict({ rows }: ScanResult): Verdict {
  return verdictOf(rows.map(evidenceOf), "--verify measures it, and tolerance bounds it.");
}
