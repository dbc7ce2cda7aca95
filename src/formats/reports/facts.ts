/** One problem, line by line, as a report states it. */
import { namesIn } from "../../problem/expression/tokens.ts";
import type { NoiseInput, ProblemInput } from "../../problem/input.ts";
import { isByField, isMapping, isNoiseByField } from "../../problem/schema.ts";
import { Typesetter } from "../typeset/typesetter.ts";
import type { Typeset } from "./report.ts";

export type Phrase = (string | Typeset)[];

/** `of` tells apart the lines that have one name, such as the initial data of two fields. */
export interface Line {
  name: string;
  of?: string;
  phrase: Phrase;
}

export interface Stated {
  /** The values that the rows of a study give to some dotted keys, in words. */
  varied: ReadonlyMap<string, string>;
  /** No time passes, as for modes. */
  isTimeless: boolean;
}

export const joined = (phrases: Phrase[], separator: string): Phrase =>
  phrases.flatMap((phrase, n) => (n ? [separator, ...phrase] : phrase));

function textsIn(value: unknown): string[] {
  return typeof value === "string" ? [value] : isMapping(value) ? Object.values(value).flatMap(textsIn) : [];
}

export class Facts {
  private readonly typesetter: Typesetter;
  private readonly fields: readonly string[];

  constructor(
    private readonly problem: ProblemInput,
    private readonly stated: Stated,
  ) {
    this.typesetter = new Typesetter(problem);
    this.fields = this.typesetter.names.fields;
  }

  /** The lines that are set apart, each in one piece. */
  equations(): Line[] {
    const { typesetter, fields, stated } = this;
    const omitted = [...stated.varied.keys()].flatMap((key) => /^definitions\.(.*)/.exec(key)?.[1] ?? []);
    const lines = [...fields.map((field) => [field, typesetter.equation(field)]), ["", typesetter.where(omitted)]];
    return lines.map(([name, typeset]) => ({ name, phrase: typeset ? [{ typeset }] : [] }));
  }

  lines(): Line[] {
    const { initial, noise, exact, observables = {} } = this.problem;
    const { x, t } = this.typesetter.names;
    const each = (name: string, entries: [string, unknown][], say: (of: string, value: unknown) => Phrase): Line[] =>
      entries.map(([of, value]) => ({ name, of, phrase: say(of, value) }));
    const all = this.fields.length > 1 ? "each field that evolves" : this.fields[0];
    const noises = noise ? Object.entries(isNoiseByField(noise) ? noise : { [all]: noise }) : [];
    // With noise, exact solves nothing, and at most gives the data.
    const [data, solution] = noise ? [initial ?? exact, undefined] : [initial, exact];
    const startsFromExact = data === undefined && solution !== undefined;
    return [
      ...this.typesetter
        .addedSources()
        .map((typeset, n) => ({ name: "Added source", of: String(n), phrase: [{ typeset }] })),
      { name: "Parameters", phrase: this.parameters() },
      ...[...this.stated.varied].map(([of, values]) => ({ name: "Varied", of, phrase: [values] })),
      { name: "Domain", phrase: this.domain() },
      { name: "Ends", phrase: this.allEnds() },
      ...each("Initial data", this.byField(data), (field, own) => this.initial(field, own)),
      ...each("Exact solution", this.byField(solution), (field, value) => [this.definition(field, value, x, t)]),
      { name: "Initial data", phrase: startsFromExact ? ["from the exact solution"] : [] },
      ...each("Noise", noises, (field, own) => this.noise(field, own as NoiseInput)),
      ...each("Observable", this.stated.isTimeless ? [] : Object.entries(observables), (name, value) => [
        `${name}: `,
        ...this.observable(value),
      ]),
      { name: "Notation", phrase: this.density() },
    ];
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

  /** The meaning of s, if the problem uses it. */
  private density(): Phrase {
    const { equation, nonlinearity, definitions, observables, initial } = this.problem;
    const ofStates = this.byField(initial).map(([, data]) => isMapping(data) && data.stationary);
    const names = [equation, nonlinearity, definitions, observables, ...ofStates].flatMap(textsIn).flatMap(namesIn);
    return names.includes("s") && !this.fields.includes("s")
      ? [this.definition("s", `|${this.fields.includes("u") ? "u" : this.fields[0]}|^2`)]
      : [];
  }

  private parameters(): Phrase {
    const fixed = Object.entries(this.problem.parameters ?? {}).filter(
      ([name]) => !this.stated.varied.has(`parameters.${name}`),
    );
    return joined(
      fixed.map(([name, value]) => [this.definition(name, value)]),
      ",\u2003",
    );
  }

  private domain(): Phrase {
    const { domain, radial, time: { start = 0, end = start } = {} } = this.problem;
    const { x, t } = this.typesetter.names;
    const span = (name: string, from: unknown, to: unknown): Phrase =>
      from === to
        ? [this.definition(name, from)]
        : [this.formula(name), " from ", this.formula(from), " to ", this.formula(to)];
    const symmetry = radial === undefined ? "" : `, the radius in ${radial} dimensions`;
    const space = [...span(x, domain[0], domain[1]), symmetry];
    return this.stated.isTimeless && !start
      ? space
      : [...space, "; ", ...span(t, start, this.stated.isTimeless ? start : end)];
  }

  private allEnds(): Phrase {
    const { boundary } = this.problem;
    if (!this.isByField(boundary)) return this.ends(this.fields.length > 1 ? "each field" : this.fields[0], boundary);
    return joined(
      this.byField(boundary).map(([field, own]) => [`${field}: `, ...this.ends(field, own)]),
      "; ",
    );
  }

  private ends(field: string, given: unknown): Phrase {
    const { radial, domain, manufactured } = this.problem;
    const boundary = given ?? (radial === undefined ? "periodic" : "dirichlet");
    if (boundary === "periodic") return ["periodic"];
    const end = (side: "left" | "right"): Phrase => {
      const wall = isMapping(boundary) ? boundary[side] : boundary;
      const [kind, data] = isMapping(wall) ? Object.entries(wall)[0] : [wall, 0];
      if (kind === "open") return ["open"];
      const value = manufactured && !isMapping(wall) ? "that of the exact solution" : this.formula(data);
      return [`${kind === "neumann" ? "the slope of " : ""}${field} is `, value];
    };
    const [left, right] = [end("left"), end("right")];
    const hasCentre = radial !== undefined && !Number(domain[0]) && !(isMapping(boundary) && isMapping(boundary.left));
    if (!hasCentre && JSON.stringify(left) === JSON.stringify(right)) return [...left, " at both ends"];
    return [...(hasCentre ? ["smooth at the centre"] : [...left, " on the left"]), ", ", ...right, " on the right"];
  }

  private initial(field: string, data: unknown): Phrase {
    const { x } = this.typesetter.names;
    if (!isMapping(data) || Number.isFinite(data.re))
      return [this.definition(field, data, x, this.problem.time?.start ?? 0)];
    const factor = data.times === undefined ? [] : [", times ", this.formula(data.times)];
    if (!isMapping(data.stationary)) return [`${field} from ${data.file ?? "given values"}`, ...factor];
    const traits = Object.entries(data.stationary).map(([key, value]) => [`${key} `, this.formula(value)]);
    const isOfAll = this.fields.length > 1 && !this.isByField(this.problem.initial);
    return [
      `${isOfAll ? "the fields are in one" : `${field} is the`} stationary state with `,
      ...joined(traits, ", "),
      ...factor,
    ];
  }

  private noise(field: string, { rms, band, seed = 0, real }: NoiseInput): Phrase {
    const isSeedVaried = ["noise.seed", `noise.${field}.seed`].some((key) => this.stated.varied.has(key));
    return [
      `${real ? "real" : "complex"} Gaussian noise is added to ${field}, with a root mean square of `,
      this.formula(rms),
      " and wavenumbers up to ",
      this.formula(band),
      ...(isSeedVaried ? [] : [", from the seed ", this.formula(seed)]),
    ];
  }

  private observable(value: unknown): Phrase {
    if (!isMapping(value)) return ["the integral of ", this.formula(value)];
    if (value.max !== undefined) return ["the largest value of ", this.formula(value.max)];
    return [this.formula(value.value), " at ", this.definition(this.typesetter.names.x, value.at)];
  }
}
