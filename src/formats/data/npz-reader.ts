/** Initial data from NumPy's files: the last snapshot of a solution.npz, or a user's own arrays. */

import type { WantedField } from "../../platform.ts";
import { NPZ_ARRAYS } from "../../problem/equation/names.ts";
import type { Piecewise, Samples } from "../../problem/input.ts";
import { quoted } from "../../problem/suggest.ts";
import { decodeText } from "../text.ts";
import { type NamedArray, samplesOfArrays } from "./arrays.ts";
import { parseColumns } from "./columns.ts";
import { parseNpy } from "./npy.ts";
import { refuseUnnamed } from "./own-columns.ts";
import { refuse } from "./refuse.ts";
import { unzip } from "./zip.ts";

const SOLUTION = ["edges.npy", "coefficients.npy"];

function arraysIn(zip: Uint8Array, names: readonly string[]): NamedArray[] {
  const { files } = unzip(zip, (name) => names.includes(name));
  return names.flatMap((name) => parseNpy(files.get(name) as Uint8Array, name.replace(/^.*\/|\.npy$/g, "")));
}

function lastSnapshot(edges: NamedArray, coefficients: NamedArray): Piecewise {
  for (const { fault } of [edges, coefficients]) if (fault) refuse(fault);
  const { shape, strides, isComplex, at } = coefficients;
  const [cells, modes] = shape.slice(-2);
  if (edges.shape.length !== 1 || shape.length < 2 || shape.includes(0) || cells !== edges.shape[0] - 1)
    refuse(
      `${quoted(coefficients.name)} has the shape (${shape}), which does not fit ${edges.shape.join(" × ")} edges`,
    );
  const [cellStride, modeStride] = strides.slice(-2);
  const start = shape.slice(0, -2).reduce((sum, length, axis) => sum + (length - 1) * strides[axis], 0);
  const values = new Float64Array(2 * cells * modes);
  for (let n = 0; n < cells * modes; n++) {
    const entry = start + Math.floor(n / modes) * cellStride + (n % modes) * modeStride;
    values[2 * n] = at(entry, 0);
    if (isComplex) values[2 * n + 1] = at(entry, 1);
  }
  return { edges: Float64Array.from({ length: cells + 1 }, (_, n) => edges.at(n, 0)), coefficients: values };
}

/** The array of a field's coefficients. The first field has no suffix, and a file of one field serves for any name. */
function coefficientsOf(wanted: WantedField, names: readonly string[]): string {
  const [first, own] = ["coefficients.npy", `coefficients_${wanted.name}.npy`];
  if (names.includes(own)) return own;
  const fields = names.map((name) => name.replace(/\.npy$/, "")).filter((name) => !NPZ_ARRAYS.test(name));
  const unsuffixed = fields.filter((name) => wanted.all.includes(name) && !names.includes(`coefficients_${name}.npy`));
  if (unsuffixed.length > 1 || names.includes(`spectrum_${wanted.name}.npy`))
    refuse("has several fields, but not the coefficients of each; keep all its arrays, or only x, t and the fields");
  const hasSeveral = fields.some((name) => names.includes(`coefficients_${name}.npy`));
  if (fields.includes(wanted.name) || !(hasSeveral || wanted.sharesFile)) return first;
  return hasSeveral
    ? refuse(`has the fields ${quoted(fields.join(", "))}, and none is called ${wanted.name}`)
    : refuseUnnamed(wanted);
}

/** An .npz, or a zip of one text file. */
export function parseNpz(zip: Uint8Array, wanted: WantedField): Piecewise | Samples {
  const names = unzip(zip, () => false).names.filter((name) => !/^__MACOSX\/|\/$/.test(name));
  if (SOLUTION.every((name) => names.includes(name))) {
    const [edges, coefficients] = arraysIn(zip, ["edges.npy", coefficientsOf(wanted, names)]);
    const [times] = names.includes("t.npy") ? arraysIn(zip, ["t.npy"]) : [];
    const time = times?.shape[0] && !times.fault ? times.at(times.shape[0] - 1, 0) : undefined;
    // Not among the keys, since those identify the problem of a checkpoint.
    return Object.defineProperty(lastSnapshot(edges, coefficients), "time", { value: time });
  }
  const arrays = names.filter((name) => name.endsWith(".npy"));
  if (arrays.length || !names.length) return samplesOfArrays(arraysIn(zip, arrays), wanted);
  if (names.includes("[Content_Types].xml") || names.includes("mimetype"))
    refuse("is a workbook or a document; save the sheet as CSV");
  if (names.length > 1) refuse(`is a zip of ${names.length} files, none of them a NumPy array; unpack the one to read`);
  const [contents] = unzip(zip, (name) => name === names[0]).files.values();
  return parseColumns(decodeText(contents, "initial.file"), wanted);
}
