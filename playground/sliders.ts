/** A slider for each parameter that is a real number of its own. */
import type { Problem } from "uwdg";
import { brief, InputError } from "../src/errors.ts";
import { equationTexts } from "../src/formats/typeset/equation-text.ts";
import { realConstant } from "../src/problem/expression/compile.ts";
import { namesReached } from "../src/problem/expression/definitions.ts";
import { isMapping } from "../src/problem/schema.ts";
import { byId, element } from "./page.ts";

const NOTCHES = 50;

function ownValue(given: unknown): number | null {
  try {
    return typeof given === "number" || typeof given === "string" ? realConstant(given, "", new Map()) : null;
  } catch (error) {
    if (error instanceof InputError) return null;
    throw error;
  }
}

/** Whether some keys use a parameter, directly or through other parameters and definitions. */
function uses({ parameters, definitions }: Problem, keys: unknown[], parameter: string): boolean {
  const meanings = Object.entries({ ...parameters, ...definitions }).map(
    ([name, text]) => [name, String(text)] as const,
  );
  return namesReached(JSON.stringify(keys).replace(/"\w+":|\\n/g, " "), new Map(meanings)).includes(parameter);
}

function isUsed(problem: Problem, name: string): boolean {
  return uses(problem, [{ ...problem, parameters: undefined, definitions: undefined }], name);
}

/** A parameter of the initial data alone would do nothing to a running solution, and its domain cannot change. */
export function canSteer(problem: Problem, name: string): boolean {
  const { manufactured, exact, boundary, domain, radial, time, snapshots, mesh, cells, degree, tolerance } = problem;
  const settings = [domain, radial, time, snapshots, mesh, cells, degree, tolerance];
  return (
    uses(problem, [equationTexts(problem), boundary, manufactured && exact], name) && !uses(problem, settings, name)
  );
}

/** Each runs from 0 to twice the present value. `isFinal` is false while it is being dragged. */
export function showSliders(problem: Problem, onMove: (name: string, value: number, isFinal: boolean) => void): void {
  const { parameters } = problem;
  const sliders = Object.entries(isMapping(parameters) ? parameters : {}).flatMap<HTMLElement>(([name, given]) => {
    if (!isUsed(problem, name)) return element("p", { className: "status" }, `Nothing uses ${name}.`);
    const middle = ownValue(given);
    if (middle === null) return [];
    const slider = element("input", {
      type: "range",
      name,
      min: `${-NOTCHES}`,
      max: `${NOTCHES}`,
      value: "0",
      ariaLabel: name,
    });
    const readout = element("span");
    const show = (): number => {
      const shift = ((Math.abs(middle) || 1) * slider.valueAsNumber) / NOTCHES;
      const value = shift ? Number((middle + shift).toPrecision(4)) : middle;
      slider.ariaValueText = brief(value, 4);
      readout.textContent = `${name} = ${slider.ariaValueText}`;
      return value;
    };
    show();
    slider.oninput = () => onMove(name, show(), false);
    slider.onchange = () => onMove(name, show(), true);
    return element("label", {}, readout, slider);
  });
  byId("sliders").replaceChildren(...sliders);
}
