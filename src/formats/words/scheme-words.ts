/** A discretisation in words. */
import type { FluxInput, ProblemInput } from "../../problem/input.ts";
import type { Problem } from "../../problem/problem.ts";
import { chooseMethod, titleOf } from "../../time/methods.ts";
import { formulaText } from "../typeset/equation-text.ts";

export function fluxInWords(flux: FluxInput): string {
  if (typeof flux === "string") return `the ${flux} flux`;
  const given = Object.entries(flux).map(([name, value]) => `${name} = ${formulaText(value)}`);
  return given.length ? `the flux with ${given.join(", ")}` : "the central flux";
}

export function meshInWords({ tolerance, mesh = {} }: ProblemInput): string {
  if (tolerance !== undefined) return "a mesh that follows the solution";
  const traits = [
    mesh.edges && "given edges",
    mesh.density !== undefined && `the density ${mesh.density}`,
    mesh.breaks?.length && `edges at ${mesh.breaks.join(", ")}`,
    mesh.jitter && `a jitter of ${mesh.jitter}`,
  ].filter(Boolean);
  return traits.length ? `a mesh with ${traits.join(" and ")}` : "a uniform mesh";
}

export function cellsInWords({ min, max }: { min: number; max: number }, degree: number): string {
  return `${min < max ? `${min} to ` : ""}${max} cell${max > 1 ? "s" : ""} of degree ${degree}`;
}

export function shared(words: readonly string[], otherwise: string): string {
  return new Set(words).size > 1 ? otherwise : words[0];
}

export function endInWords(problems: readonly Problem[]): string {
  const ends = problems.map(
    ({ input, schedule }) => `${input.variables?.t ?? "t"} = ${Number(schedule.end.toPrecision(6))}`,
  );
  return shared(ends, "the end");
}

/** As far as all runs share them. */
export function fluxAndMeshInWords(problems: readonly Problem[]): string {
  const fluxes = problems.map(({ input }) => fluxInWords(input.flux as FluxInput));
  const meshes = problems.map(({ input }) => meshInWords(input));
  return `${shared(fluxes, "the fluxes shown")} on ${shared(meshes, "the meshes shown")}`;
}

function stepsInWords({ schedule }: Problem): string {
  if (schedule.start === schedule.end) return "no steps";
  return schedule.step ? `fixed steps of ${titleOf(chooseMethod(schedule).summary())}` : "adaptive steps";
}

export function spaceInWords(problems: readonly Problem[]): string {
  return `the ultra-weak discontinuous Galerkin scheme with ${fluxAndMeshInWords(problems)}`;
}

export function schemeInWords(
  problems: readonly Problem[],
  steps = shared(problems.map(stepsInWords), "the steps shown"),
): string {
  return `${spaceInWords(problems)}, and ${steps}`;
}
