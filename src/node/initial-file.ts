import { gunzipSync } from "node:zlib";
import { InputError, messageOf } from "../errors.ts";
import { samplesOfArrays } from "../formats/data/arrays.ts";
import { parseColumns } from "../formats/data/columns.ts";
import { isNpy, parseNpy } from "../formats/data/npy.ts";
import { parseNpz } from "../formats/data/npz-reader.ts";
import { ONLY_U } from "../formats/data/own-columns.ts";
import { refuse } from "../formats/data/refuse.ts";
import { isZip } from "../formats/data/zip.ts";
import { decodeText } from "../formats/text.ts";
import type { WantedField } from "../platform.ts";
import type { Piecewise, Samples } from "../problem/input.ts";
import { LIMITS } from "../problem/limits.ts";
import { readLimited } from "./files.ts";

/** Formats that are not read, by their first bytes. */
const FOREIGN: readonly [string, string][] = [
  ["MATLAB 5.0 MAT", "a MAT-file"],
  ["MATLAB 7.3 MAT", "a MAT-file"],
  ["Octave-1-", "in Octave's binary format"],
  ["\x89HDF", "an HDF5 file"],
  ["\xd0\xcf\x11\xe0", "an Excel workbook"],
  ["PAR1", "a Parquet file"],
  ["BZh9", "compressed with bzip2"],
  ["\xfd7zXZ", "compressed with xz"],
];

function gunzipped(bytes: Uint8Array, limit: number): Uint8Array {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: limit });
  } catch (error) {
    const isTooLarge = error instanceof RangeError;
    return refuse(isTooLarge ? `unpacks to more than the limit of ${limit} bytes` : `is damaged: ${messageOf(error)}`);
  }
}

/** The contents tell the format, whatever the file is called. */
function parse(bytes: Uint8Array, wanted: WantedField): Samples | Piecewise {
  if (isZip(bytes)) return parseNpz(bytes, wanted);
  if (isNpy(bytes)) return samplesOfArrays(parseNpy(bytes, ""), wanted);
  const start = String.fromCharCode(...bytes.subarray(0, 16));
  const foreign = FOREIGN.find(([magic]) => start.startsWith(magic));
  if (foreign) refuse(`is ${foreign[1]}; save x and u as columns of text, or with numpy.savez`);
  return parseColumns(decodeText(bytes, "initial.file"), wanted);
}

export function readInitialFile(file: string, wanted = ONLY_U): Samples | Piecewise {
  const limit = /\.np[yz]$/i.test(file) ? LIMITS.npzFileBytes : LIMITS.textFileBytes;
  const bytes = readLimited(file, limit, "initial.file");
  try {
    return parse(gunzipped(bytes, limit), wanted);
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.path, `${file}: ${error.reason}`, "invalid-file") : error;
  }
}
