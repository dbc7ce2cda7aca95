import type { FluxAnalysis } from "uwdg";
import { byId, element } from "./page.ts";

const short = (value: number): string => String(Number(value.toPrecision(4))).replace("-", "−");

function factsOf({
  instability,
  conservative,
  gamma,
  lambda,
  eigenvalues,
  projection,
  predictedOrder,
}: FluxAnalysis): Record<string, string | null> {
  const kind = projection.case ? `global, Case ${projection.case}` : projection.kind;
  return {
    Stable: instability ? `no: ${instability}` : "yes",
    Conservative: conservative ? "yes" : "no",
    "Projection P*":
      gamma === null
        ? null
        : [kind, projection.exists ? "exists" : "does not exist", projection.note].filter(Boolean).join("; "),
    "Γ and Λ": gamma === null || lambda === null ? null : `${short(gamma)} and ${short(lambda)}`,
    "Eigenvalues of Q":
      eigenvalues &&
      (eigenvalues[0].im
        ? `${short(eigenvalues[0].re)} ± ${short(Math.abs(eigenvalues[0].im))}i`
        : eigenvalues.map(({ re }) => short(re)).join(" and ")),
    "Expected order": predictedOrder === null ? null : short(predictedOrder),
  };
}

export function showFlux(analysis: FluxAnalysis | null): void {
  const facts = Object.entries(analysis ? factsOf(analysis) : {});
  byId("flux-facts").replaceChildren(
    ...facts.flatMap(([name, text]) => (text === null ? [] : [element("dt", name), element("dd", text)])),
  );
  byId("flux-reason").textContent = analysis
    ? `On a uniform periodic mesh: ${analysis.reason}`
    : "Mend the problem to see the analysis.";
}
