/** Reads the last snapshot of a solution.npz. */
import crc32 from "crc-32";
import { unzipSync } from "fflate";
import { InputError, messageOf } from "../errors.ts";
import type { Piecewise } from "../problem/input.ts";
import { LIMITS } from "../problem/limits.ts";

function refuse(reason: string): never {
  throw new InputError("initial.file", reason, "invalid-file");
}

export function isZip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] === 3 && bytes[3] === 4;
}

/** fflate does not check sums. The directory at the zip's end has each one 30 bytes before the entry's name. */
function checkSum(zip: Uint8Array, name: string, contents: Uint8Array): void {
  const wanted = new TextEncoder().encode(name);
  const at = zip.findLastIndex((_, start) => wanted.every((byte, n) => zip[start + n] === byte));
  if (new DataView(zip.buffer, zip.byteOffset).getInt32(at - 30, true) !== crc32.buf(contents))
    refuse(`is damaged: the checksum of ${name} does not match`);
}

function readArray(zip: Uint8Array, name: string, type: string): { shape: number[]; data: Uint8Array } {
  const file = `${name}.npy`;
  const filter = (entry: { name: string; originalSize: number }): boolean => {
    if (entry.name === file && entry.originalSize > LIMITS.npzFileBytes)
      refuse(`${name} takes more than the limit of ${LIMITS.npzFileBytes} bytes`);
    return entry.name === file;
  };
  let bytes: Uint8Array | undefined;
  try {
    bytes = unzipSync(zip, { filter })[file];
  } catch (error) {
    throw error instanceof InputError ? error : refuse(`is damaged: ${messageOf(error)}`);
  }
  if (!bytes) return refuse(`has no array "${name}"; expected a solution.npz from uwdg, or a text file of columns`);
  checkSum(zip, file, bytes);
  const start = (bytes[6] === 1 ? 10 : 12) + bytes[8] + 256 * bytes[9];
  const header = new TextDecoder().decode(bytes.subarray(10, start));
  if (!header.includes(`'${type}'`) || !header.includes("False"))
    refuse(`expected "${name}" to have the type ${type}, in C order`);
  const shape = /'shape':\s*\(([^)]*)/.exec(header)?.[1].match(/\d+/g)?.map(Number) ?? [];
  const size = shape.reduce((product, length) => product * length, Number(type.slice(2)));
  if (!size || size !== bytes.length - start) refuse(`"${name}" is empty, or does not have the size of its shape`);
  return { shape, data: bytes.subarray(start) };
}

export function parseNpz(zip: Uint8Array): Piecewise {
  const numbers = (bytes: Uint8Array): Float64Array => new Float64Array(new Uint8Array(bytes).buffer);
  const edges = numbers(readArray(zip, "edges", "<f8").data);
  const { shape, data } = readArray(zip, "coefficients", "<c16");
  if (shape.length < 2 || shape.at(-2) !== edges.length - 1)
    refuse(`"coefficients" has the shape (${shape}), which does not fit ${edges.length} edges`);
  return { edges, coefficients: numbers(data.subarray(-16 * (edges.length - 1) * shape[shape.length - 1])) };
}
