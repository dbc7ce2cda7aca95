/** The key `equation`: text to a `System`. */
import { InputError } from "../../errors.ts";
import { orRefusal, valuesInScope } from "../expression/compile.ts";
import * as C from "../expression/complex.ts";
import { namesReached } from "../expression/definitions.ts";
import { refuse } from "../expression/formula.ts";
import { isRespelt, withGuess } from "../expression/respell.ts";
import { Inputs } from "./inputs.ts";
import { EquationLanguage, type Surroundings } from "./language.ts";
import { checkFieldNames, checkFunctionNames, Names } from "./names.ts";
import { respeltEquation } from "./respell.ts";
import { rewritesFor } from "./rewrites.ts";
import { evolvingField, followingField } from "./sort.ts";
import { type EquationContext, expressionsOf, type FieldEquation, type System } from "./system.ts";

function read(sources: string[], paths: string[], names: Names, context: EquationContext): System {
  const { fields } = names;
  const inputs = new Inputs(fields.length, context);
  const [, dt] = names.functions;
  const evolves = sources.map((source) =>
    namesReached(source, context.parameters.definitions).some(
      (name) => names.derivative(name)?.inTime || (name === dt && !context.parameters.has(dt)),
    ),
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

/** The equations, by field. */
type Texts = Record<string, string>;

function attempt(texts: Texts, pathOf: (field: string) => string, context: EquationContext): System | InputError {
  const names = new Names(Object.keys(texts), context.parameters);
  return orRefusal(() => {
    checkFieldNames(names, context.parameters, pathOf);
    checkFunctionNames(names, context.parameters, [
      ...Object.values(texts),
      ...(context.parameters.definitions?.values() ?? []),
    ]);
    return read(Object.values(texts), names.fields.map(pathOf), names, context);
  });
}

/** An equation in another notation or form is refused with one that works, where one can be found. */
export function readSystem(equation: string | Texts, context: EquationContext): System {
  const texts = typeof equation === "string" ? { u: equation } : equation;
  const pathOf = (field: string): string => (texts === equation ? `equation.${field}` : "equation");
  const result = attempt(texts, pathOf, context);
  if (!(result instanceof InputError)) return result;
  if (result.code !== "invalid-expression" || result.path.startsWith("definitions.")) throw result;

  const names = new Names(Object.keys(texts), context.parameters);
  const field = names.fields.find((name) => pathOf(name) === result.path) as string;
  const advised = (error: InputError, spelt: Texts): InputError => {
    const rewrite = rewritesFor(error.reason, spelt, field, names, context).find(
      (each) => !(attempt(each.texts, pathOf, each.context) instanceof InputError),
    );
    return rewrite
      ? new InputError(error.path, `${error.reason}; ${rewrite.advice}`, "invalid-expression", error.range)
      : error;
  };
  const refusal = advised(result, texts);
  const values = [
    ...valuesInScope(["x", "t"], context.parameters).keys(),
    ...(context.parameters.definitions?.keys() ?? []),
  ];
  const guesses = Object.fromEntries(names.fields.map((name) => [name, respeltEquation(texts[name], names, values)]));
  if (!names.fields.some((name) => isRespelt(texts[name], guesses[name]))) throw refusal;
  const second = attempt(guesses, pathOf, context);
  if (second instanceof InputError && second.path !== result.path) throw refusal;
  const reason = withGuess(refusal, guesses[field], second instanceof InputError ? advised(second, guesses) : null);
  throw new InputError(result.path, reason, "invalid-expression", result.range);
}
