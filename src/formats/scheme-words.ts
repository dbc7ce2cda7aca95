/** A discretisation in words. */
import type { FluxInput, ProblemInput } from "../problem/input.ts";
import { formulaText } from "./typeset/equation-text.ts";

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
