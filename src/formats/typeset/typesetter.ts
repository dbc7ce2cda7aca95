/** A problem's equations and formulas as HTML with MathML, for reports and the playground. */
import { InputError } from "../../errors.ts";
import { Names } from "../../problem/equation/names.ts";
import { orRefusal } from "../../problem/expression/compile.ts";
import { type Definitions, namesReached } from "../../problem/expression/definitions.ts";
import { FUNCTIONS } from "../../problem/expression/functions.ts";
import { parseEquation, parseFormula } from "../../problem/expression/parser.ts";
import { Source, splitSign, type Tree } from "../../problem/expression/tree.ts";
import type { ProblemInput } from "../../problem/input.ts";
import { resolveParameters } from "../../problem/numbers.ts";
import { isByField } from "../../problem/schema.ts";
import { escapeMarkup } from "../tables/table.ts";
import { equationTexts, formulaText } from "./equation-text.ts";
import { MathWriter, operator } from "./mathml.ts";

type Range = readonly [from: number, to: number];

/** Browsers do not break a line inside <math>, so each term has its own. */
function inline(term: string): string {
  return `<math displaystyle="true">${term}</math>`;
}

const isZero = ({ kind, text }: Tree): boolean => kind === "number" && Number(text) === 0;

function orElse<Result>(work: () => Result, otherwise: () => Result): Result {
  const result = orRefusal(work);
  return result instanceof InputError ? otherwise() : result;
}

/** What cannot be read is shown as it was typed. */
function verbatim(text: string, [from, to]: Range = [0, 0]): string {
  const [before, marked, after] = [text.slice(0, from), text.slice(from, to), text.slice(to)].map(escapeMarkup);
  return `<code>${before}${marked && `<mark>${marked}</mark>`}${after}</code>`;
}

/** The problem need not be a valid one: unknown names are set like any others. */
export class Typesetter {
  readonly names: Names;
  private readonly texts: Record<string, string>;
  private readonly parameters: string[];
  private readonly definitions: Definitions;

  constructor(private readonly problem: ProblemInput) {
    const variables = orElse(
      () => resolveParameters({}, { x: String(problem.variables?.x ?? "x"), t: String(problem.variables?.t ?? "t") }),
      () => resolveParameters(),
    );
    this.texts = equationTexts(problem);
    this.names = new Names(Object.keys(this.texts), variables);
    this.parameters = Object.keys(problem.parameters ?? {});
    this.definitions = new Map(Object.entries(problem.definitions ?? {}).map(([name, text]) => [name, String(text)]));
  }

  firstEvolving(): string {
    const { names, texts } = this;
    const evolves = (field: string): boolean =>
      namesReached(texts[field], this.definitions).some(
        (name) => names.derivative(name)?.inTime || name === names.functions[1],
      );
    return names.fields.find(evolves) ?? names.fields[0];
  }

  /** The terms that meet the range `fault` are marked. Under `manufactured`, the added source ends the right side. */
  equation(field: string, fault?: Range): string {
    const source = this.texts[field];
    const added = this.sourceName(field);
    const side = (terms: Tree[], start: string): string[] =>
      terms.map((tree, place) => {
        const [sign, size] = splitSign(tree);
        const term = inline((place ? "" : start) + this.term(sign, size, place));
        return fault && size.from < fault[1] && size.to > fault[0] ? `<mark>${term}</mark>` : term;
      });
    const typeset = (): string => {
      const [left, right] = parseEquation(this.sourceOf(source));
      const kept = added ? right.filter((term) => !isZero(term)) : right;
      const last = added ? [inline(operator(kept.length ? "+" : "=") + this.writer().name(added))] : [];
      return [...side(left, ""), ...side(kept, operator("=")), ...last].join("<wbr>");
    };
    return orElse(typeset, () => verbatim(source, fault));
  }

  /** A line for each source that `manufactured` adds: the left side less the right, at the exact solution. */
  addedSources(): string[] {
    return this.names.fields.flatMap((field) => {
      const name = this.sourceName(field);
      const typeset = (): string[] => {
        const terms = parseEquation(this.sourceOf(this.texts[field])).flatMap((side, isRight) =>
          side.map(splitSign).map(([sign, size]) => ({ isNegative: (sign === "-") !== !!isRight, size })),
        );
        const set = terms
          .filter(({ size }) => !isZero(size))
          .map(({ isNegative, size }, place) => inline(this.term(isNegative ? "-" : place ? "+" : "", size, place)));
        return [`${this.leftOf(name)}${set.join("<wbr>")}\u2002at the exact solution`];
      };
      return name ? orElse(typeset, () => []) : [];
    });
  }

  /** `defined` is the name that it stands for, if any. */
  formula(value: unknown, defined?: string): string {
    const text = formulaText(value);
    return orElse(
      () =>
        this.writer()
          .terms(parseFormula(this.sourceOf(text, defined)))
          .map(inline)
          .join("<wbr>"),
      () => verbatim(text),
    );
  }

  /** name = value, or name(arguments) = value. */
  definition(name: string, value: unknown, ...args: unknown[]): string {
    return this.leftOf(name, args) + this.formula(value, name);
  }

  /** The line "where …" that follows the equations, or "" without definitions. Those in `omitted` are left out. */
  where(omitted: readonly string[] = []): string {
    const shown = [...this.definitions].filter(([name]) => !omitted.includes(name));
    const list = shown.map(([name, text]) => this.definition(name, text)).join(",\u2003");
    return list && `where\u2002${list}`;
  }

  private leftOf(name: string, args: unknown[] = []): string {
    const list = args.map((arg) => this.formula(arg)).join(inline(operator(",")));
    const bracket = (sign: string): string => inline(`<mo stretchy="false">${sign}</mo>`);
    const left = inline(this.writer().name(name)) + (list && bracket("(") + list + bracket(")"));
    // Firefox gives an operator no space unless it has a neighbour.
    return `<span class="whole">${left}${inline(`<mi></mi>${operator("=")}<mi></mi>`)}</span><wbr>`;
  }

  /** `place` counts the terms before it on its side. */
  private term(sign: string, size: Tree, place: number): string {
    return sign ? this.writer().signed(sign, size, place ? "infix" : "prefix") : this.writer().write(size);
  }

  /** A letter that the problem does not use, or "" if nothing is added to this field's equation. */
  private sourceName(field: string): string {
    const { names, parameters, definitions } = this;
    const { manufactured, exact } = this.problem;
    if (manufactured !== true || !(isByField(exact) ? exact[field] !== undefined : field === this.firstEvolving()))
      return "";
    const taken = [names.x, names.t, ...names.fields, ...parameters, ...definitions.keys()].map((name) => name[0]);
    const letter = [..."gqGQ"].find((each) => !taken.includes(each)) ?? "source";
    return names.fields.length > 1 ? `${letter}_${field}` : letter;
  }

  private writer(): MathWriter {
    return new MathWriter(this.names, this.problem.radial === undefined ? this.names.x : "V");
  }

  private sourceOf(text: string, defined?: string): Source {
    const { names, parameters } = this;
    // A j after a number is the imaginary unit, and the d of 1d-3 an exponent, unless they are parameters.
    const isValue = (name: string): boolean =>
      parameters.includes(name) || !(FUNCTIONS.has(name) || names.functions.includes(name) || /^[jd]$/i.test(name));
    const roleOf = (name: string) => names.roleOf(name) ?? (isValue(name) ? "constant" : undefined);
    return new Source(text, "", roleOf, this.definitions, defined);
  }
}
