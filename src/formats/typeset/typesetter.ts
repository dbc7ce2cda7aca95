/** A problem's equations and formulas as HTML with MathML, for reports and the playground. */
import type { MathNode } from "mathjs";
import { InputError } from "../../errors.ts";
import { Names } from "../../problem/equation/names.ts";
import { FUNCTIONS } from "../../problem/expression/functions.ts";
import { PaperText, type Piece, type Role } from "../../problem/expression/paper.ts";
import { namesIn, parseSyntax } from "../../problem/expression/syntax.ts";
import type { ProblemInput } from "../../problem/input.ts";
import { resolveParameters } from "../../problem/numbers.ts";
import { escapeMarkup } from "../table.ts";
import { equationTexts, formulaText } from "./equation-text.ts";
import { MathWriter, operator } from "./mathml.ts";

type Range = readonly [from: number, to: number];

/** Browsers do not break a line inside <math>, so each term has its own. */
function inline(term: string): string {
  return `<math displaystyle="true">${term}</math>`;
}

function orElse<Result>(work: () => Result, otherwise: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) return otherwise();
    throw error;
  }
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

  constructor(private readonly problem: ProblemInput) {
    const variables = orElse(
      () => resolveParameters({}, { x: String(problem.variables?.x ?? "x"), t: String(problem.variables?.t ?? "t") }),
      () => resolveParameters(),
    );
    this.texts = equationTexts(problem);
    this.names = new Names(Object.keys(this.texts), variables);
    this.parameters = Object.keys(problem.parameters ?? {});
  }

  firstEvolving(): string {
    const { names, texts } = this;
    const evolves = (field: string): boolean =>
      namesIn(texts[field]).some((name) => names.derivative(name)?.inTime || name === names.functions[1]);
    return names.fields.find(evolves) ?? names.fields[0];
  }

  /** The terms that meet the range `fault` are marked. */
  equation(field: string, fault?: Range): string {
    const source = this.texts[field];
    const set = ({ text, from, to }: Piece, place: number, side: number): string => {
      const [, sign, rest] = /^([+-]?)(.*)$/s.exec(text) as string[];
      const lead = (side && !place ? operator("=") : "") + (sign && operator(sign, place ? "infix" : "prefix"));
      const term = inline(lead + this.writer().write(this.parsed(rest)));
      return fault && from < fault[1] && to > fault[0] ? `<mark>${term}</mark>` : term;
    };
    return orElse(
      () =>
        new PaperText(source, "", (name) => this.roleOf(name))
          .sides()
          .flatMap((terms, side) => terms.map((term, place) => set(term, place, side)))
          .join("<wbr>"),
      () => verbatim(source, fault),
    );
  }

  formula(value: unknown): string {
    const text = formulaText(value);
    const paper = new PaperText(text, "", (name) => this.roleOf(name));
    return orElse(
      () =>
        this.writer()
          .terms(this.parsed(text.includes("|") ? paper.formula() : text))
          .map(inline)
          .join("<wbr>"),
      () => verbatim(text),
    );
  }

  /** name = value, or name(arguments) = value. */
  definition(name: string, value: unknown, ...args: unknown[]): string {
    const list = args.map((arg) => this.formula(arg)).join(inline(operator(",")));
    const bracket = (sign: string): string => inline(`<mo stretchy="false">${sign}</mo>`);
    const left = inline(this.writer().name(name)) + (list && bracket("(") + list + bracket(")"));
    // Firefox gives an operator no space unless it has a neighbour.
    return `<span class="whole">${left}${inline(`<mi></mi>${operator("=")}<mi></mi>`)}</span><wbr>${this.formula(value)}`;
  }

  private writer(): MathWriter {
    return new MathWriter(this.names, this.problem.radial === undefined ? this.names.x : "V");
  }

  private parsed(text: string): MathNode {
    return parseSyntax(text, "", (name) => this.roleOf(name) !== undefined);
  }

  private roleOf(name: string): Role {
    const { names } = this;
    if (name === names.x || name === names.t) return "variable";
    if (names.derivative(name === "s" ? "u" : name)) return "field";
    // A j after a number is the imaginary unit, unless it is a parameter.
    const isOther = FUNCTIONS.has(name) || names.functions.includes(name) || /^j$/i.test(name);
    return this.parameters.includes(name) || !isOther ? "constant" : undefined;
  }
}
