/** A definition may be used in any expression, so its name must be free in all of them. */
import { InputError } from "../errors.ts";
import { Names } from "./equation/names.ts";
import type { Parameters } from "./expression/compile.ts";
import type { ProblemInput } from "./input.ts";

export function checkDefinedNames({ equation }: ProblemInput, parameters: Parameters): void {
  if (!parameters.definitions?.size) return;
  const names = new Names(typeof equation === "object" ? Object.keys(equation) : ["u"], parameters);
  for (const name of parameters.definitions.keys()) {
    const clashes = {
      "a field": names.fields.includes(name),
      "a derivative of a field": names.derivative(name) || (name === "ux" && names.fields.includes("u")),
      "a function of equations": names.functions.includes(name),
    };
    const [clash] = Object.entries(clashes).find(([, holds]) => holds) ?? [];
    if (clash) throw new InputError(`definitions.${name}`, `${name} is also ${clash}; choose another name`);
  }
}
