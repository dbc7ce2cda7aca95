/** The constants of a problem: its parameters, and the numbers that may use them. */
import { InputError } from "../errors.ts";
import {
  CONSTANTS,
  complexExpression,
  type Parameters,
  realConstant,
  type VariableNames,
} from "./expression/compile.ts";
import { type Expression, parts } from "./expression/complex.ts";
import { FUNCTIONS, SPECIAL_FUNCTIONS } from "./expression/functions.ts";
import { constantValue } from "./expression/real.ts";
import { KEYWORDS, namesIn } from "./expression/tokens.ts";
import type { NumberInput, ProblemInput } from "./input.ts";
import { LIMITS } from "./limits.ts";

type Named = ProblemInput["parameters"];

/** Built in, but free for a parameter to take. In the parameter's own definition they keep their meaning. */
const YIELDING = [...SPECIAL_FUNCTIONS.keys(), "j", "J"];

const RESERVED = [
  ..."sxthk",
  ...CONSTANTS.keys(),
  ...[...FUNCTIONS.keys()].filter((name) => !YIELDING.includes(name)),
  ...KEYWORDS,
  // YAML and JavaScript print values of their own so.
  ..."true false null undefined NaN Infinity".split(" "),
];

/** Parameters and definitions, each after those that it uses. */
function inOrderOfUse(
  definitions: ReadonlyMap<string, NumberInput>,
  pathOf: (name: string) => string,
): Map<string, NumberInput> {
  const ordered = new Map<string, NumberInput>();
  const pending: string[] = [];
  const visit = (name: string): void => {
    const definition = definitions.get(name);
    if (definition === undefined || ordered.has(name)) return;
    if (pending.includes(name)) {
      const cycle = [...pending.slice(pending.indexOf(name)), name].join(" → ");
      throw new InputError(pathOf(name), `is defined through itself, in the cycle ${cycle}`);
    }
    pending.push(name);
    const used = typeof definition === "string" ? namesIn(definition) : [];
    for (const other of used) if (other !== name || !YIELDING.includes(name)) visit(other);
    pending.pop();
    ordered.set(name, definition);
  };
  for (const name of definitions.keys()) visit(name);
  return ordered;
}

/** For a parameter, a definition, a variable or a field. */
export function checkName(name: string, path: string): void {
  if (RESERVED.includes(name))
    throw new InputError(path, `${name} already has a meaning in expressions; choose another name`);
  if (namesIn(name)[0] !== name) throw new InputError(path, "expected a name made of letters, digits and _");
}

function resolveVariables({ x = "x", t = "t" }: Partial<VariableNames>, parameters: Parameters): VariableNames {
  for (const [key, name] of Object.entries({ x, t })) {
    const path = `variables.${key}`;
    if (name !== "x" && name !== "t") checkName(name, path);
    const clash = parameters.has(name) ? "parameter" : parameters.definitions?.has(name) && "definition";
    if (clash) throw new InputError(path, `${name} is also a ${clash}; rename one`);
  }
  // With z and zz, u_zz would have two meanings.
  if (!x.replaceAll(t, "") || !t.replaceAll(x, ""))
    throw new InputError("variables", `x and t need names that can be told apart, but have ${x} and ${t}`);
  return { x, t };
}

function namedEntries(key: "parameters" | "definitions", input: Named = {}): [string, NumberInput][] {
  const entries = Object.entries(input);
  if (entries.length > LIMITS.parameters)
    throw new InputError(key, `there are ${entries.length}; the limit is ${LIMITS.parameters}`, "limit-exceeded");
  for (const [name] of entries) checkName(name, `${key}.${name}`);
  return entries;
}

/** The names in `variables` and `definitions` travel with the parameters, and so hold in every expression. */
export function resolveParameters(input?: Named, variables?: Partial<VariableNames>, defined?: Named): Parameters {
  const entries = namedEntries("parameters", input);
  const definitions = new Map(namedEntries("definitions", defined).map(([name, text]) => [name, String(text)]));
  const [clash] = entries.find(([name]) => definitions.has(name)) ?? [];
  if (clash) throw new InputError(`definitions.${clash}`, `${clash} is also a parameter; rename one`);
  const pathOf = (name: string): string => `${definitions.has(name) ? "definitions" : "parameters"}.${name}`;
  const parameters = Object.assign(new Map<string, Expression>(), { definitions });
  for (const [name, text] of inOrderOfUse(new Map([...entries, ...definitions]), pathOf)) {
    if (definitions.has(name)) continue;
    const path = pathOf(name);
    const value = complexExpression(text, { path, variables: [], parameters });
    if (!parts(value).every((part) => Number.isFinite(constantValue(part))))
      throw new InputError(path, "expected a finite number");
    parameters.set(name, value);
  }
  return variables ? Object.assign(parameters, { variables: resolveVariables(variables, parameters) }) : parameters;
}

export function wholeNumber(
  input: NumberInput,
  path: string,
  least: number,
  most: number,
  parameters: Parameters = new Map(),
): number {
  const value = realConstant(input, path, parameters);
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  const reason = `expected a whole number from ${least} to ${most}, found ${value}`;
  throw new InputError(path, reason, value > most ? "limit-exceeded" : "invalid-value");
}

export function realList(input: ArrayLike<NumberInput>, path: string, parameters: Parameters): number[] {
  return Array.from(input, (value, index) => realConstant(value, `${path}.${index}`, parameters));
}

export function checkIncreasing(values: ArrayLike<number>, path: string): void {
  for (let n = 1; n < values.length; n++) {
    if (values[n] > values[n - 1] && Number.isFinite(values[n] - values[n - 1])) continue;
    throw new InputError(path, `expected increasing numbers, but ${values[n]} follows ${values[n - 1]}`);
  }
}
