/** Columns of numbers, from any kind of file, to samples of u: which column is which, and whether they suffice. */
import { brief } from "../../errors.ts";
import type { WantedField } from "../../platform.ts";
import type { Samples } from "../../problem/input.ts";
import { quoted } from "../../problem/suggest.ts";
import { areNumbered, isPart, type Meaning, meaningOf, type Role } from "./names.ts";
import { adviceFor, meaningsOf, refuseUnnamed } from "./own-columns.ts";
import { refuse } from "./refuse.ts";

export interface Column {
  re: number[];
  /** Present if the column is written as complex. */
  im?: number[];
  /** Why it cannot be used. That matters only if it is needed. */
  fault?: string;
}

/** x, and u as one column, as its real and imaginary parts, or in polar form. */
export interface Roles<C extends Column = Column> {
  x: C;
  first: C;
  second?: C;
  polar?: { isSquared: boolean; scale: number };
  /** Whether the file calls them by the wanted field's name. */
  isNamed?: boolean;
}

type Named<C> = Meaning & { name: string; column: C; isOwn?: boolean };

const ADVICE = "name them x, re, im, or x, abs, phase, or x, u";

/** Of a longer name, or one in another language. */
const MAY_NAME_A_PART = /(?<!\p{L})(?:im|re|log|ln|db|arg)(?!\p{L})|imag|real|phas|fase|ang/iu;

function isComplex({ im }: Column): boolean {
  return im?.some((value) => value !== 0) ?? false;
}

export function isCounter({ re }: Column): boolean {
  return (re[0] === 0 || re[0] === 1) && re.every((value, n) => value === re[0] + n);
}

/** The first entry that breaks the rise or the fall, or −1. */
export function firstTurn(x: readonly number[]): number {
  const direction = Math.sign(x[1] - x[0]);
  return x.findIndex((value, n) => n > 0 && !((value - x[n - 1]) * direction > 0));
}

function isEvenGrid({ re }: Column): boolean {
  const spacing = re[1] - re[0];
  return re.length > 4 && re.every((value, n) => !n || Math.abs(value - re[n - 1] - spacing) < Math.abs(spacing) / 50);
}

/** The roles of columns without names, or why they have none. */
export function rolesByPosition<C extends Column>(columns: readonly C[]): Roles<C> | string {
  const hasIndex = columns.length > 2 && isCounter(columns[0]) && (isEvenGrid(columns[1]) || isComplex(columns[2]));
  if (hasIndex && columns.length === 3 && !isComplex(columns[2]))
    return `the first column may be x or may count the rows, and there is no header; ${ADVICE}`;
  const [x, first, second, more] = columns.slice(hasIndex ? 1 : 0);
  if (!first) return "there is only one column, but x is needed beside u";
  return more
    ? `there are ${columns.length} columns and no header; name three of them x, re, im`
    : { x, first, second };
}

/** The only one, or else the only one that belongs to u. */
function single<T extends Meaning>(candidates: readonly T[]): T | undefined {
  const best = candidates.length > 1 ? candidates.filter(({ of }) => of === "u") : candidates;
  return best.length === 1 ? best[0] : undefined;
}

/** The one or two columns that give u. */
function findField<C extends Column>(named: readonly Named<C>[]): Named<C>[] | undefined {
  const all = (role: Role): Named<C>[] => named.filter((each) => each.role === role);
  const pair = (first?: Named<C>, second?: Named<C>): Named<C>[] | undefined =>
    first && second && (first.of === second.of || [first, second].some(isBare)) ? [first, second] : undefined;
  const isBare = ({ of, word }: Named<C>): boolean => of === "u" && !/u0?$|^u|psi|ψ/.test(word);
  const called = (pattern: RegExp): Named<C> | undefined => {
    const found = named.filter(({ word }) => pattern.test(word));
    return found.length === 1 ? { ...found[0], of: "u" } : undefined;
  };

  const value = single(all("value"));
  const cartesian = pair(all("re").length ? single(all("re")) : value, single(all("im")));
  if (value?.column.im && (value.of === "u" || !cartesian) && !(cartesian && !isComplex(value.column))) return [value];
  if (cartesian) return cartesian;

  const phase = all("phase").length ? single(all("phase")) : called(/^(?:phi|φ|ϕ|theta|θ)$/);
  // Beside a phase, ρ is the modulus for some and its square for others.
  const density = single(all("density").filter(({ word }) => !/^(?:rho|ρ)$/.test(word)));
  const polar = pair(single(all("modulus")) ?? density ?? called(/^[ar]$/), phase);
  if (polar) return polar;

  // A column called I or n that holds fractions is no index. It is x, unless another is.
  const hasX = all("x").length + all("coordinate").length > 0;
  const isIndex = ({ role, column }: Named<C>): boolean =>
    role === "index" && !(hasX && column.re.some((value) => value % 1));
  const rest = named.filter((each) => !["x", "coordinate", "other"].includes(each.role) && !isIndex(each));
  const complex = rest.filter(({ column }) => isComplex(column));
  if (complex.length === 1 && /^[\p{L}\d_ ]+$/u.test(complex[0].name) && !isPart(complex[0].role)) return complex;
  // A real u must stand alone, since any other column might be its imaginary part.
  const numeric = rest.filter(({ column }) => !column.re.every(Number.isNaN) || rest.length === 1);
  const isAlone = numeric.length === 1 && !all("im").length && ["value", "re"].includes(numeric[0].role);
  return isAlone ? numeric : undefined;
}

function findX<C extends Column>(others: readonly Named<C>[], isPair: boolean): Named<C> | undefined {
  const uncounted = others.filter(({ column }) => !isCounter(column));
  for (const role of ["x", "coordinate"]) {
    const found = others.filter((each) => each.role === role);
    const varied = found.filter((each) => uncounted.includes(each) && each.column.re[0] !== each.column.re[1]);
    if (found.length) return found.length === 1 ? found[0] : varied.length === 1 ? varied[0] : undefined;
  }
  // What is left beside both parts of u is x, and so is an index that does not count the rows.
  const left = others.filter((each) => each.role !== "index" || uncounted.includes(each));
  const roles = isPair ? ["index", "unknown", "value"] : ["index"];
  return left.length === 1 && roles.includes(left[0].role) ? left[0] : undefined;
}

/**
 * Names that say nothing leave the columns in their usual order, if the numbers cannot be a modulus or a density: the
 * first part of u is complex, or changes sign.
 */
function rolesDespiteNames<C extends Column>(named: readonly Named<C>[]): Roles<C> | undefined {
  const [x, ...parts] = named;
  const isSilent = ({ role, name }: Named<C>): boolean =>
    ["unknown", "value", "index"].includes(role) && /^[\p{L}\d_ ()]+$/u.test(name) && !MAY_NAME_A_PART.test(name);
  if (!parts.length || parts.length > 2 || !parts.every(isSilent)) return undefined;
  if (isPart(x.role) || x.role === "other" || isCounter(x.column)) return undefined;
  // Two columns beside x, or one beside u, may as well be two fields.
  if (parts.length > 1 && (x.role === "x" || parts.some(({ role, of }) => role === "value" && of === "u")))
    return undefined;
  const [first, second] = parts.map(({ column }) => column);
  const changesSign = first.re.some((value) => value < 0) && first.re.some((value) => value > 0);
  return changesSign || isComplex(first) ? { x: x.column, first, second } : undefined;
}

/** Beside such a column, of whatever field, a real part by itself has lost the other. */
function showsPhase({ name, column }: Named<Column>): boolean {
  return isComplex(column) || ["im", "phase"].includes(meaningOf(name).role);
}

function whyNoField(named: readonly Named<Column>[]): string {
  const has = (role: Role): Named<Column> | undefined => named.find((each) => each.role === role);
  const size = has("density") ?? has("modulus");
  const unknown = has("unknown");
  if (unknown) return `the name ${quoted(unknown.name)} is not understood`;
  if (size && !has("phase") && !has("re") && !has("im")) {
    const what = size.role === "density" ? "the density |u|²" : "the modulus |u|";
    return `${quoted(size.name)} gives only ${what}, and u needs its phase too`;
  }
  if (size && /^(?:rho|ρ)$/.test(size.word))
    return `${quoted(size.name)} may be |u| or |u|², so call it abs or density`;
  return "they do not give exactly one u";
}

/** The roles of named columns, or why they have none. A table's columns have an order, and named arrays do not. */
export function rolesByName<C extends Column>(
  names: readonly string[],
  columns: readonly C[],
  wanted: WantedField,
  haveOrder = false,
): Roles<C> | string {
  const meanings = meaningsOf(names, wanted);
  const each = typeof meanings === "string" ? names.map(meaningOf) : meanings.each;
  const named = names.map((name, n) => ({ ...each[n], name, column: columns[n] }));
  const unindexed = named.filter(({ role, column }, n) => n > 0 || role !== "index" || !isCounter(column));
  if (areNumbered(unindexed.map(({ name }) => name))) return rolesByPosition(unindexed.map(({ column }) => column));
  if (typeof meanings === "string") return meanings;

  const otherwise = (reason: string): Roles<C> | string =>
    (haveOrder && !meanings.isNamed && rolesDespiteNames(named)) ||
    `cannot tell the columns ${quoted(names.join(", "))}: ${reason}; ${meanings.isNamed ? adviceFor(wanted.name) : ADVICE}`;
  const field = findField(named);
  if (!field) return otherwise(whyNoField(named));
  const [first, second] = field;
  if (meanings.isNamed && !first.isOwn)
    return otherwise(`${quoted(first.name)} is not called ${wanted.name}, and another is`);
  const isHalf = first.role === "re" && field.length === 1 && !isComplex(first.column);
  const witness = isHalf && named.find(showsPhase);
  if (witness)
    return otherwise(`${quoted(first.name)} has no imaginary part, though the file has ${quoted(witness.name)}`);
  const others = named.filter(({ column }) => field.every((part) => part.column !== column));
  const x = findX(others, second !== undefined);
  if (!x) return otherwise("none of them is clearly x");
  const isPolar = second && second.role !== "im";
  const polar = isPolar ? { isSquared: first.role === "density", scale: second.scale } : undefined;
  return { x: x.column, first: first.column, second: second?.column, polar, isNamed: meanings.isNamed };
}

/** `placeOf` names an entry for a message. */
export function samplesOf(
  { x, first, second, polar, isNamed }: Roles,
  wanted: WantedField,
  placeOf: (entry: number) => string,
): Samples {
  if (wanted.sharesFile && !isNamed) refuseUnnamed(wanted);
  for (const column of [x, first, second]) if (column?.fault) refuse(column.fault);
  for (const column of second ? [x, first, second] : [x]) {
    const entry = column.im?.findIndex((value) => value !== 0) ?? -1;
    if (entry >= 0) refuse(`${placeOf(entry)}: only a single column of u may be complex, and x must be real`);
  }
  const turn = firstTurn(x.re);
  if (turn >= 0) {
    const order = `x = ${brief(x.re[turn])} follows ${brief(x.re[turn - 1])}`;
    refuse(`${placeOf(turn)}: ${order}, but x must rise or fall throughout, in a single curve or snapshot`);
  }
  if (!polar || !second) return { x: x.re, re: first.re, im: second?.re ?? first.im ?? x.re.map(() => 0) };

  const negative = first.re.findIndex((value) => value < 0);
  if (polar.isSquared && negative >= 0) refuse(`${placeOf(negative)}: the density |u|² is negative`);
  const modulus = polar.isSquared ? first.re.map(Math.sqrt) : first.re;
  const [re, im] = [Math.cos, Math.sin].map((wave) => modulus.map((r, n) => r * wave(polar.scale * second.re[n])));
  return { x: x.re, re, im };
}
