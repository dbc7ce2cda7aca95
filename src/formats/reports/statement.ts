/** How a report opens: what was solved. */
import type { ProblemInput } from "../../problem/input.ts";
import { isByField, isMapping } from "../../problem/schema.ts";
import { type StudyRow, variedCell } from "../tables/row-tables.ts";
import { shown } from "../tables/table.ts";
import { Typesetter } from "../typeset/typesetter.ts";
import type { Block, Fact, Typeset } from "./report.ts";

/** Where a problem came from. */
export interface Origin {
  name: string;
  /** The comment at the top of its file. */
  description: string;
  /** The values of --set. */
  changes: readonly string[];
}

type Phrase = (string | Typeset)[];

const joined = (phrases: Phrase[], separator: string): Phrase =>
  phrases.flatMap((phrase, n) => (n ? [separator, ...phrase] : phrase));

const abridged = (values: string[]): string[] =>
  values.length > 8 ? [...values.slice(0, 3), "…", ...values.slice(-1)] : values;

class Statement {
  private readonly typesetter: Typesetter;
  private readonly fields: readonly string[];

  constructor(private readonly problem: ProblemInput) {
    this.typesetter = new Typesetter(problem);
    this.fields = this.typesetter.names.fields;
  }

  equations(): Block[] {
    return this.fields.map((field) => ({ typeset: this.typesetter.equation(field) }));
  }

  /** `varied` has the values that the rows of a study give to some keys. */
  facts(varied: Map<string, string[]>): Fact[] {
    const { parameters = {}, observables = {}, initial, exact, boundary } = this.problem;
    const { x, t } = this.typesetter.names;
    const definitions = Object.entries(parameters)
      .filter(([name]) => !varied.has(name) && !varied.has(`parameters.${name}`))
      .map(([name, value]) => [this.definition(name, value)]);
    const ends = this.isByField(boundary)
      ? this.byField(boundary).map(([field, own]) => [`${field}: `, ...this.ends(field, own)])
      : [this.ends(this.fields.length > 1 ? "each field" : this.fields[0], boundary)];
    const facts: Fact[] = [
      ["Parameters", ...joined(definitions, ",\u2003")],
      ...[...varied].map(([key, values]): Fact => ["Varied", `${key} = ${abridged(values).join(", ")}`]),
      ["Domain", ...this.domain()],
      ["Ends", ...joined(ends, "; ")],
      ...this.byField(initial).map(([field, data]): Fact => ["Initial data", ...this.initial(field, data)]),
      ...this.byField(exact).map(([field, value]): Fact => ["Exact solution", this.definition(field, value, x, t)]),
      ...(initial === undefined ? [["Initial data", "from the exact solution"] as Fact] : []),
      ...Object.entries(observables).map(
        ([name, value]): Fact => ["Observable", `${name}: the integral of `, this.formula(value)],
      ),
    ];
    return facts.filter(({ length }) => length > 1);
  }

  private formula(value: unknown): Typeset {
    return { typeset: this.typesetter.formula(value) };
  }

  private definition(name: string, value: unknown, ...args: unknown[]): Typeset {
    return { typeset: this.typesetter.definition(name, value, ...args) };
  }

  private isByField(value: unknown): value is Record<string, unknown> {
    return this.problem.equation !== undefined && isByField(value);
  }

  /** One value for all belongs to the one field that evolves. */
  private byField(value: unknown): [field: string, value: unknown][] {
    if (value === undefined) return [];
    return this.isByField(value) ? Object.entries(value) : [[this.typesetter.firstEvolving(), value]];
  }

  private domain(): Phrase {
    const { domain, radial, time: { start = 0, end = start } = {} } = this.problem;
    const { x, t } = this.typesetter.names;
    const span = (name: string, from: unknown, to: unknown): Phrase =>
      from === to
        ? [this.definition(name, from)]
        : [this.formula(name), " from ", this.formula(from), " to ", this.formula(to)];
    const symmetry = radial === undefined ? "" : `, the radius in ${radial} dimensions`;
    return [...span(x, domain[0], domain[1]), `${symmetry}; `, ...span(t, start, end)];
  }

  private ends(field: string, given: unknown): Phrase {
    const { radial, domain } = this.problem;
    const boundary = given ?? (radial === undefined ? "periodic" : "dirichlet");
    if (boundary === "periodic") return ["periodic"];
    const end = (side: "left" | "right"): Phrase => {
      const wall = isMapping(boundary) ? boundary[side] : boundary;
      if (side === "left" && radial !== undefined && !Number(domain[0]) && !isMapping(wall))
        return ["smooth at the centre"];
      const [kind, data] = isMapping(wall) ? Object.entries(wall)[0] : [wall, 0];
      if (kind === "open") return [`open on the ${side}`];
      return [`${kind === "neumann" ? "the slope of " : ""}${field} is `, this.formula(data), ` on the ${side}`];
    };
    return joined([end("left"), end("right")], ", ");
  }

  private initial(field: string, data: unknown): Phrase {
    const { x } = this.typesetter.names;
    if (!isMapping(data) || Number.isFinite(data.re))
      return [this.definition(field, data, x, this.problem.time?.start ?? 0)];
    if (!isMapping(data.stationary)) return [`${field} from ${data.file ?? "given values"}`];
    const traits = Object.entries(data.stationary).map(([key, value]) => [`${key} `, this.formula(value)]);
    return [`${field} is the stationary state with `, ...joined(traits, ", ")];
  }
}

export function statement(
  problem: ProblemInput,
  { description, changes }: Origin,
  rows: readonly StudyRow[] = [],
): Block[] {
  const valuesOf = (key: string): string[] => [...new Set(rows.map(({ varied }) => shown(variedCell(varied[key]))))];
  const varied = new Map(Object.keys(rows[0]?.varied ?? {}).map((key) => [key, valuesOf(key)]));
  const stated = new Statement(problem);
  const changed = changes.length ? `Changed from the file: ${changes.join(", ")}.` : "";
  return [
    ...[description, changed].filter(Boolean).map((text) => ({ text })),
    ...stated.equations(),
    { facts: stated.facts(varied) },
  ];
}
