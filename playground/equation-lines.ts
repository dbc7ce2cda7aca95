/** Equations are typed one on a line, and the key `equation` wants them by field. This finds the field of each. */
import type { Problem } from "uwdg";
import { Names } from "../src/problem/equation/names.ts";
import { CONSTANTS } from "../src/problem/expression/compile.ts";
import { FUNCTIONS } from "../src/problem/expression/functions.ts";
import { NAME, namesIn } from "../src/problem/expression/tokens.ts";
import { linesOf, plainValue, refuse } from "./field-text.ts";

const NAMED = new RegExp(`^(${NAME})\\s*:(.*)$`, "su");

/** The names in a text, read as fields and their derivatives. */
export class FieldFinder {
  private readonly names: Names;
  private readonly taken: string[];

  constructor({ variables, parameters, definitions }: Problem) {
    const { x = "x", t = "t" } = variables ?? {};
    // Only what could be a name goes into the pattern of a derivative.
    const [inSpace = "x", inTime = "t"] = [x, t].map((name) => namesIn(String(name))[0]);
    this.names = new Names([], Object.assign(new Map(), { variables: { x: inSpace, t: inTime } }));
    const own = Object.keys({ ...parameters, ...definitions });
    this.taken = [inSpace, inTime, "s", ...own, ...this.names.functions, ...CONSTANTS.keys(), ...FUNCTIONS.keys()];
  }

  /** Those that are differentiated come first. */
  private fieldsIn(text: string): { field: string; isRate: boolean }[] {
    const [all, dt] = [namesIn(text), this.names.functions[1]];
    const derivatives = all.flatMap((name) => {
      const field = name.replace(/_[^_]+$/, "");
      const found = field !== name && this.names.derivative(name, [field]);
      return found ? { field, isRate: found.inTime > 0 } : [];
    });
    const plain = all.flatMap((field, n) => (this.taken.includes(field) ? [] : { field, isRate: all[n - 1] === dt }));
    return [
      ...derivatives,
      ...plain.filter(({ field }) => !derivatives.some((each) => field.startsWith(`${each.field}_`))),
    ];
  }

  /** The field that the equation has a time derivative of. */
  evolving(equation: string): string | undefined {
    return this.fieldsIn(equation).find(({ isRate }) => isRate)?.field;
  }

  /** The first field that has no equation yet. */
  following(equation: string, known: readonly (string | undefined)[]): string | undefined {
    return this.fieldsIn(equation).find(({ field }) => !known.includes(field))?.field;
  }
}

/** A line may name its field, as in `v: …`. */
export function equationFor(text: string, problem: Problem): unknown {
  // As the library's advice writes a system.
  const [, mapping] = /^\s*(?:equation\s*:\s*)?(\{.*)$/s.exec(text) ?? [];
  if (mapping) return plainValue(mapping);
  const finder = new FieldFinder(problem);
  const lines = linesOf(text).map((line) => {
    const [, named, equation = line] = NAMED.exec(line) ?? [];
    return { field: (named ?? finder.evolving(equation)) as string | undefined, equation: equation.trim() };
  });
  if (lines.length <= 1 && (lines[0]?.field ?? "u") === "u") return lines[0]?.equation ?? "";
  for (const [n, line] of lines.entries()) {
    const fields = lines.map(({ field }) => field);
    line.field ??= finder.following(line.equation, fields);
    if (!line.field)
      refuse(`"${line.equation}" has no field of its own; a line that goes on from the one above begins with + or -`);
    if (fields.slice(0, n).includes(line.field))
      refuse(`two lines are equations of ${line.field}; a system has one line for each field, as for u and v`);
  }
  return Object.fromEntries(lines.map(({ field, equation }) => [field, equation]));
}
