/** Named arrays, as NumPy and Octave save them, to samples of u. */
import type { WantedField } from "../../platform.ts";
import type { Samples } from "../../problem/input.ts";
import { quoted } from "../../problem/suggest.ts";
import { isPart, type Role, roleOf } from "./names.ts";
import { meaningsOf } from "./own-columns.ts";
import { refuse } from "./refuse.ts";
import { type Column, type Roles, rolesByName, rolesByPosition, samplesOf } from "./samples.ts";

export interface NamedArray {
  name: string;
  shape: number[];
  /** The entries from one index to the next along each axis. */
  strides: number[];
  isComplex: boolean;
  /** The real part (0) or the imaginary part (1) of an entry. */
  at(entry: number, part: number): number;
  /** Why it holds no numbers. That matters only if it is needed. */
  fault?: string;
}

export function stridesOf(shape: readonly number[], isFortranOrder: boolean): number[] {
  const product = (lengths: number[]): number => lengths.reduce((a, b) => a * b, 1);
  return shape.map((_, axis) => product(isFortranOrder ? shape.slice(0, axis) : shape.slice(axis + 1)));
}

/** Without its axes of length 1. */
function squeezed(array: NamedArray): NamedArray {
  const isLong = (_: number, axis: number): boolean => array.shape[axis] !== 1;
  return { ...array, shape: array.shape.filter(isLong), strides: array.strides.filter(isLong) };
}

/** A vector, or the line of a matrix that runs along `axis` at `index` of the other one. */
function columnOf({ name, shape, strides, isComplex, at, fault }: NamedArray, axis = 0, index = 0): Column {
  if (fault) return { re: [], fault };
  const start = index * (strides[1 - axis] ?? 0);
  const part = (which: number): number[] =>
    Array.from({ length: shape[axis] }, (_, n) => at(start + n * strides[axis], which));
  const [re, im] = [part(0), isComplex ? part(1) : undefined];
  const bad = re.findIndex((value, n) => !Number.isFinite(value) || !Number.isFinite(im?.[n] ?? 0));
  return { re, im, fault: bad < 0 ? undefined : `entry ${bad + 1} of ${titleOf(name)} is not a finite number` };
}

function titleOf(name: string): string {
  return name ? quoted(name) : "the array";
}

function described({ name, shape }: NamedArray): string {
  return `${titleOf(name)} has the shape (${shape.join(", ")})`;
}

/** One array that holds x and u, side by side or one above the other. */
function rolesInMatrix(array: NamedArray): Roles | string {
  const { name, shape, fault } = array;
  if (fault) return fault;
  if (isPart(roleOf(name))) return `${quoted(name)} is only a part of u; save the arrays x and u`;
  const axis = shape[1] > shape[0] && shape[1] > 3 ? 1 : 0;
  const count = shape[1 - axis];
  if (shape.length !== 2 || count > 3)
    return `${described(array)}, but x is needed beside u: save x and u by name, or the columns x, re, im, or x, u`;
  return rolesByPosition(Array.from({ length: count }, (_, index) => columnOf(array, axis, index)));
}

/** The values on a grid of `points`: a vector, or the last of the snapshots at `times`. */
function onGrid(array: NamedArray, points: number, times: number | undefined): Column {
  const { shape } = array;
  if (array.fault || (shape.length === 1 && shape[0] === points)) return columnOf(array);
  const axis = shape.indexOf(points);
  const isSeries = shape.length === 2 && axis >= 0;
  if (isSeries && shape[1 - axis] === times && times !== points) return columnOf(array, axis, times - 1);
  const advice = isSeries ? "; save one snapshot, or the times as t, in another number than the points" : "";
  return { re: [], im: [], fault: `${described(array)}, but x has ${points} points${advice}` };
}

function rolesAmong(arrays: readonly NamedArray[], wanted: WantedField): Roles | string {
  const meanings = meaningsOf(
    arrays.map(({ name }) => name),
    wanted,
  );
  if (typeof meanings === "string") return meanings;
  const roleIn = (array: NamedArray): Role => meanings.each[arrays.indexOf(array)].role;
  const vectors = arrays.filter(({ shape }) => shape.length === 1);
  const x = arrays.find((array) => roleIn(array) === "x");
  if (x && x.shape.length > 1) return `${described(x)}, but must be a vector`;
  const time = vectors.find(({ name }) => /^(?:t|ts|times?)$/i.test(name));
  const grid = x ?? vectors.find((array) => roleIn(array) === "coordinate" && array !== time) ?? time ?? vectors[0];
  const points = grid?.shape[0] ?? 0;
  const times = grid === time ? undefined : time?.shape[0];

  const hasU =
    meanings.each.some(({ isOwn, role }) => isOwn && role === "value") ||
    arrays.some(({ name }) => name === "u" || name === "psi");
  const relevant = arrays.filter((array) => {
    const role = roleIn(array);
    if ([role, roleOf(array.name)].some((each) => each === "value" || isPart(each))) return true;
    // Beside u, what could not be its imaginary part is the user's own affair.
    return (
      !array.fault &&
      array.shape.join() === `${points}` &&
      !(x && hasU && role === "unknown" && !/^(?:v$|u|psi)/.test(array.name))
    );
  });
  const names = relevant.map(({ name }) => name);
  const roles = rolesByName(
    names,
    relevant.map((array) => onGrid(array, points, times)),
    wanted,
  );
  const others = arrays.filter((array) => !relevant.includes(array));
  return typeof roles === "string" && others.length
    ? `${roles}. Of the rest, ${others[0].fault ?? described(others[0])}`
    : roles;
}

export function samplesOfArrays(all: readonly NamedArray[], wanted: WantedField): Samples {
  const arrays = all.map(squeezed).filter(({ shape }) => shape.length > 0);
  if (!arrays.length)
    refuse(all.find(({ fault }) => fault)?.fault ?? "expected the arrays x and u, but found no array");
  const roles = arrays.length === 1 ? rolesInMatrix(arrays[0]) : rolesAmong(arrays, wanted);
  return typeof roles === "string" ? refuse(roles) : samplesOf(roles, wanted, (entry) => `entry ${entry + 1}`);
}
