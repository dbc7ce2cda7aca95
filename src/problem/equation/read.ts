/** The key `equation`: text to a `System`. */
import { InputError } from "../../errors.ts";
import { orRefusal, valuesInScope } from "../expression/compile.ts";
import * as C from "../expression/complex.ts";
import { refuse } from "../expression/formula.ts";
import { isRespelt, withGuess } from "../expression/respell.ts";
import { namesIn } from "../expression/tokens.ts";
import { Inputs } from "./inputs.ts";
import { EquationLanguage, type Surroundings } from "./language.ts";
import { checkFieldNames, checkFunctionNames, Names } from "./names.ts";
import { respeltEquation } from "./respell.ts";
import { evolvingField, followingField } from "./sort.ts";
import { type EquationContext, expressionsOf, type FieldEquation, type System } from "./system.ts";

function read(sources: string[], paths: string[], names: Names, context: EquationContext): System {
  const { fields } = names;
  const inputs = new Inputs(fields.length, context);
  const [, dt] = names.functions;
  const evolves = sources.map((source) =>
    namesIn(source).some((name) => names.derivative(name)?.inTime || (name === dt && !context.parameters.has(dt))),
  );
  const equations: FieldEquation[] = [];
  /** The followers that are being read, each for the one before it. */
  const pending: number[] = [];

  function readField(field: number): FieldEquation {
    const language = new EquationLanguage(sources[field], paths[field], field, surroundings);
    const written = language.terms();
    if (evolves[field]) return evolvingField(language, written);
    if (!evolves.includes(true))
      language.text.refuse(`no field evolves: expected a time derivative, such as ${fields[0]}_${names.t}`);
    const equation = followingField(language, written);
    if (expressionsOf(equation).every(C.isReal)) inputs.markReal(field);
    return equation;
  }

  /** A follower is read before the terms that use it, which then know whether it is real. */
  function require(field: number): void {
    if (evolves[field] || equations[field]) return;
    if (pending.includes(field)) {
      const cycle = [...pending.slice(pending.indexOf(field)), field].map((each) => fields[each]).join(" → ");
      refuse(paths[field], `fields without a time derivative may not follow each other in a cycle, as ${cycle} do`);
    }
    pending.push(field);
    equations[field] = readField(field);
    pending.pop();
  }

  const surroundings: Surroundings = { context, names, inputs, require };
  fields.forEach((_, field) => {
    if (evolves[field]) equations[field] = readField(field);
    else require(field);
  });
  return inputs.systemOf(equations);
}

/** An equation in another notation is refused with the spelling that works, where one can be found. */
export function readSystem(equation: string | Record<string, string>, context: EquationContext): System {
  const texts = typeof equation === "string" ? { u: equation } : equation;
  const pathOf = (field: string): string => (texts === equation ? `equation.${field}` : "equation");
  const names = new Names(Object.keys(texts), context.parameters);
  checkFieldNames(names, context.parameters, pathOf);
  const [sources, paths] = [Object.values(texts), names.fields.map(pathOf)];
  checkFunctionNames(names, context.parameters, sources);
  const attempt = (spelt: string[]): System | InputError => orRefusal(() => read(spelt, paths, names, context));
  const result = attempt(sources);
  if (!(result instanceof InputError)) return result;
  if (result.code !== "invalid-expression") throw result;

  const values = [...valuesInScope(["x", "t"], context.parameters).keys()];
  const guesses = sources.map((source) => respeltEquation(source, names, values));
  const guess = guesses[paths.indexOf(result.path)];
  if (!sources.some((source, n) => isRespelt(source, guesses[n]))) throw result;
  const second = attempt(guesses);
  const fault = second instanceof InputError ? second : null;
  if (fault && fault.path !== result.path) throw result;
  const reason = withGuess(result, guess, fault);
  throw new InputError(result.path, reason, "invalid-expression", result.range);
}
