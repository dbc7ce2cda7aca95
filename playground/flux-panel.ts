import type { FluxAnalysis } from "uwdg";
import type { Theory } from "./frames.ts";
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

/** Null while nothing is known of the problem. */
export function showFlux(theory: Theory | null): void {
  byId("flux").hidden = !theory;
  if (!theory) return;
  const isReason = typeof theory === "string";
  const facts = isReason ? [] : Object.entries(factsOf(theory.analysis));
  byId("flux-title").textContent = `The theory of ${isReason ? "the flux" : theory.scheme}`;
  byId("flux-facts").replaceChildren(
    ...facts.flatMap(([name, text]) => (text === null ? [] : [element("dt", {}, name), element("dd", {}, text)])),
  );
  byId("flux-reason").textContent = isReason ? theory : `On a uniform periodic mesh: ${theory.analysis.reason}`;
}
