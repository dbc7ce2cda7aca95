import { InputError } from "../errors.ts";
import { parseColumns } from "../formats/columns.ts";
import { isZip, parseNpz } from "../formats/npz-reader.ts";
import { decodeText } from "../formats/text.ts";
import type { Piecewise, Samples } from "../problem/input.ts";
import { LIMITS } from "../problem/limits.ts";
import { readLimited } from "./files.ts";

export function readInitialFile(file: string): Samples | Piecewise {
  const bytes = readLimited(file, /\.npz$/i.test(file) ? LIMITS.npzFileBytes : LIMITS.textFileBytes, "initial.file");
  try {
    return isZip(bytes) ? parseNpz(bytes) : parseColumns(decodeText(bytes, "initial.file"));
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.path, `${file}: ${error.reason}`, "invalid-file") : error;
  }
}
