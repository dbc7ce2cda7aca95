/** What is said of a scan beside its table. */
import { brief } from "../../errors.ts";
import type { ProblemInput } from "../../problem/input.ts";
import type { Problem } from "../../problem/problem.ts";
import { toleranceOf } from "../../solver/finer.ts";
import { averagedName } from "../../studies/means.ts";
import { hasModes, resolvedRow, type ScanResult, type ScanRow } from "../../studies/scan.ts";
import { dimensionsOf, type Vary, variationsOf } from "../../studies/variations.ts";
import { withoutFiles } from "../../studies/varied-data.ts";
import { cellsInWords, endInWords, schemeInWords, shared, spaceInWords } from "./scheme-words.ts";
import { type Evidence, evidenceOfModes, evidenceOfRun, type Verdict, verdictOf } from "./verdict.ts";

/** But for those that are refused. */
function problemsOf(input: ProblemInput, vary: Vary, isOfModes: boolean): Problem[] {
  const variations = variationsOf({ ...input, snapshots: undefined }, dimensionsOf(input, vary));
  return variations.flatMap(({ problem }) => resolvedRow(withoutFiles(problem), isOfModes) ?? []);
}

function finenessOf(problem: Problem): string {
  const [tolerance, { cells }] = [toleranceOf(problem), problem.mesh];
  if (tolerance) return ` The tolerance is ${brief(tolerance)}.`;
  return ` The mesh has ${cellsInWords({ min: cells, max: cells }, problem.degree)}.`;
}

export interface ScanCaptions {
  rows: string;
  /** "" for a scan that has none. */
  means: string;
}

/** They name the scheme, as far as all rows share it. */
export function scanCaptions(input: ProblemInput, vary: Vary, result: ScanResult): ScanCaptions {
  const [names, averaged, isOfModes] = [Object.keys(vary), averagedName(result), hasModes(result)];
  const problems = problemsOf(input, vary, isOfModes);
  const caption = (subject: string, axes: string[]): string => {
    if (!problems.length) return `A scan of ${names.join(" and ")}, in which every run was refused.`;
    const against = axes.length ? `, against ${axes.join(" and ")}` : "";
    const fineness = shared(problems.map(finenessOf), "");
    if (isOfModes) return `The frequencies ω and the growth rate${against}: ${spaceInWords(problems)}.${fineness}`;
    return `${subject} at ${endInWords(problems)}${against}: ${schemeInWords(problems)}.${fineness}`;
  };
  const others = names.filter((name) => name !== averaged);
  return {
    rows: caption("Values", names),
    means: averaged ? caption(`Means over ${averaged} and their standard errors (±),`, others) : "",
  };
}

/** What the columns of errors mean, or "" if there are none. */
export function aboutErrors({ rows }: ScanResult): string {
  const sentences = [
    rows.some(({ error }) => error) && "The L2 error is against the exact solution.",
    rows.some(({ estimatedError }) => estimatedError !== null) &&
      "The measured error is the distance from a finer run.",
  ];
  return sentences.filter(Boolean).join(" ");
}

function evidenceOf({ frequencies, invariants, fields, ...row }: ScanRow): Evidence | null {
  const { verified, estimatedError } = row;
  if (frequencies)
    return evidenceOfModes({ verified, modes: frequencies.map((frequency) => ({ frequency, estimatedError })) });
  return invariants && fields && evidenceOfRun({ ...row, invariants, fields });
}

export function scanVerdict({ rows }: ScanResult): Verdict {
  return verdictOf(rows.map(evidenceOf), "--verify measures it, and tolerance bounds it.");
}
