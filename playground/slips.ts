/** Mistakes that the library cannot see, or would word for a file and not for the page's fields. */
import type { Problem } from "uwdg";
import { InputError } from "../src/errors.ts";
import { equationTexts } from "../src/formats/typeset/equation-text.ts";
import { isMapping } from "../src/problem/schema.ts";
import { slipIn, unreadOf } from "./editing.ts";
import { FieldFinder } from "./equation-lines.ts";

export function checked(problem: Problem): Problem {
  for (const [field, text] of Object.entries(unreadOf(problem))) {
    const slip = slipIn(problem, field, text);
    if (slip) throw new InputError(field, slip);
  }
  const equations = Object.entries(equationTexts(problem));
  const [clash] = equations.find(([field]) => Object.hasOwn(problem.parameters ?? {}, field)) ?? [];
  if (clash)
    throw new InputError("parameters", `${clash} is now a field of the equation; rename this parameter, or remove it`);
  const finder = new FieldFinder(problem);
  const form = equations.flatMap(([field, text]) => (finder.evolving(text) ? `"${field}: …"` : []));
  const plain = (["initial", "exact"] as const).find((key) => problem[key] !== undefined && !isMapping(problem[key]));
  if (plain && form.length > 1)
    throw new InputError(plain, `a system needs a line for each field, as in ${form.join(" and ")}`);
  return problem;
}
