/** The names of fields, and of their derivatives. */
import { InputError } from "../../errors.ts";
import { type Parameters, variableNames } from "../expression/compile.ts";
import { tokensOf } from "../expression/tokens.ts";
import type { Role } from "../expression/tree.ts";
import { LIMITS } from "../limits.ts";
import { checkName } from "../numbers.ts";
import { quoted } from "../suggest.ts";
import { HIGHEST_ORDER } from "./system.ts";

/** solution.npz has each field under its name, beside these. */
export const NPZ_ARRAYS = /^(?:x|t|k|weights|edges|(?:spectrum|coefficients)(?:_.*)?|observable_.*)$/;
const LONGEST_NAME = 60;

export interface Derivative {
  field: number;
  /** How many times along x, and along t. */
  inSpace: number;
  inTime: number;
}

export class Names {
  readonly x: string;
  readonly t: string;
  /** The functions that only an equation has. */
  readonly functions: readonly [dx: string, dt: string, laplacian: string, integral: string];
  private readonly letters: RegExp;

  constructor(
    readonly fields: readonly string[],
    parameters: Parameters,
  ) {
    ({ x: this.x, t: this.t } = variableNames(parameters));
    this.functions = [`d${this.x}`, `d${this.t}`, "laplacian", "integral"];
    this.letters = new RegExp([this.x, this.t].sort((a, b) => b.length - a.length).join("|"), "g");
  }

  /** What `u`, `u_xx` or `A_z` stands for. */
  derivative(name: string, fields = this.fields): Derivative | undefined {
    for (const stem of fields) {
      if (name !== stem && !(name.startsWith(`${stem}_`) && name.length > stem.length + 1)) continue;
      const suffix = name.slice(stem.length + 1);
      const found: string[] = suffix.match(this.letters) ?? [];
      const inSpace = found.filter((each) => each === this.x).length;
      if (found.join("") === suffix) return { field: fields.indexOf(stem), inSpace, inTime: found.length - inSpace };
    }
    return undefined;
  }

  /** Undefined for a constant, a function or an unknown name. */
  roleOf(name: string): Role | undefined {
    if (name === this.x || name === this.t) return "variable";
    return this.derivative(name === "s" ? "u" : name) && "field";
  }

  /** The names of the fields and of the derivatives that may be used. */
  all(): string[] {
    const suffixes = [this.t, ...Array.from({ length: HIGHEST_ORDER }, (_, n) => this.x.repeat(n + 1))];
    return this.fields.flatMap((field) => [field, ...suffixes.map((suffix) => `${field}_${suffix}`)]);
  }
}

/** A parameter may be called dt, unless an equation uses that function. */
export function checkFunctionNames({ functions }: Names, parameters: Parameters, sources: readonly string[]): void {
  const isCalled = (name: string): boolean =>
    sources.some((source) => tokensOf(source).some(({ text }, n, all) => text === name && all[n + 1]?.text === "("));
  const name = functions.find((each) => parameters.has(each) && isCalled(each));
  if (name)
    throw new InputError(`parameters.${name}`, `${name} is both a parameter and a function of the equation; rename it`);
}

export function checkFieldNames(names: Names, parameters: Parameters, pathOf: (field: string) => string): void {
  const { fields } = names;
  if (fields.length === 0) throw new InputError("equation", "expected an equation for at least one field");
  if (fields.length > LIMITS.fields)
    throw new InputError(
      "equation",
      `there are ${fields.length} fields; the limit is ${LIMITS.fields}`,
      "limit-exceeded",
    );
  for (const field of fields) {
    const path = pathOf(field);
    // Only the flux knows h, and it knows no fields.
    if (field !== "h") checkName(field, path);
    if (field.length > LONGEST_NAME)
      throw new InputError(path, `a name may have ${LONGEST_NAME} characters at most`, "limit-exceeded");
    const others = fields.filter((other) => other !== field);
    const clashes = {
      "a parameter": parameters.has(field),
      "a variable": field === names.x || field === names.t,
      "a function": names.functions.includes(field),
      "a derivative of another field": names.derivative(field, others),
      "an array of solution.npz": NPZ_ARRAYS.test(field),
      "a property of every JavaScript object": field in {},
    };
    const [clash] = Object.entries(clashes).find(([, holds]) => holds) ?? [];
    if (clash) throw new InputError(path, `the field's name ${quoted(field)} is also ${clash}; choose another name`);
  }
  const hiding = [...parameters.keys()].find((name) => names.derivative(name));
  if (hiding)
    throw new InputError(`parameters.${hiding}`, `${hiding} is a derivative in the equation; choose another name`);
}
