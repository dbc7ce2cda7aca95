import { brief } from "../errors.ts";
import { jsonText } from "../node/files.ts";
import type { ComplexNumber } from "../problem/expression/real.ts";
import type { FluxParameters, ProblemInput } from "../problem/input.ts";
import { withKey } from "../problem/override.ts";
import { analyzeFlux, type FluxAnalysis } from "../studies/flux-analysis.ts";
import { print } from "./terminal.ts";

export interface FluxFlags extends Partial<FluxParameters<string>> {
  json?: boolean;
  degree?: string;
  cells?: string;
  length?: string;
}

const PARAMETERS = ["alpha1", "alpha2", "beta1", "beta2"] as const;

export function complexText({ re, im }: ComplexNumber): string {
  return im ? `${brief(re)} ${im < 0 ? "-" : "+"} ${brief(Math.abs(im))}i` : brief(re);
}

function describe(analysis: FluxAnalysis): string {
  const {
    flux,
    h,
    instability,
    conservative,
    gamma,
    lambda,
    eigenvalues,
    projection,
    predictedOrder,
    provedOrder,
    reason,
  } = analysis;
  const kind = `${projection.kind}${projection.case ? `, Case ${projection.case}` : ""}`;
  const lines = {
    flux: `${PARAMETERS.map((key) => `${key} = ${complexText(flux[key])}`).join(", ")} at h = ${brief(h)}`,
    stable: instability ? `no: ${instability}` : "yes",
    conservative: conservative ? "yes" : "no",
    "Γ, Λ": gamma !== null && lambda !== null && `${brief(gamma)}, ${brief(lambda)}`,
    eigenvalues: eigenvalues?.map(complexText).join(", "),
    "P*":
      gamma !== null &&
      `${kind}; ${projection.exists ? "exists" : "does not exist"}${projection.note ? `: ${projection.note}` : ""}`,
    order:
      predictedOrder !== null &&
      `${predictedOrder}${provedOrder === predictedOrder ? "" : ` (proved: ${provedOrder})`}`,
  };
  return `${Object.entries(lines)
    .flatMap(([name, text]) => (text ? [`${name.padEnd(14)}${text}\n`] : []))
    .join("")}\n${reason}`;
}

export function fluxCommand(name: string | undefined, flags: FluxFlags): void {
  const given = PARAMETERS.filter((key) => flags[key] !== undefined);
  const base = {
    flux: name ?? (given.length ? {} : "alternating"),
    degree: flags.degree,
    cells: flags.cells,
  } as ProblemInput;
  const analysis = analyzeFlux({
    ...given.reduce((query, key) => withKey(query, `flux.${key}`, flags[key]), base),
    length: flags.length,
  });
  print(flags.json ? jsonText(analysis) : describe(analysis));
}
