import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { readInitialFile } from "../../src/node/initial-file.ts";
import { temporaryFile } from "../support/helpers.ts";

const WRITERS = { f8: "setFloat64", f4: "setFloat32", c16: "setFloat64", c8: "setFloat32", i4: "setInt32" };

/** `values` are in the order of the file. `descr` stands in for the type of a structured array. */
function npy(type, shape, values, { fortran = false, descr = `'${type}'` } = {}) {
  const header = `{'descr': ${descr}, 'fortran_order': ${fortran ? "True" : "False"}, 'shape': (${shape.map((n) => `${n},`).join("")}), }\n`;
  const size = Number(type.slice(2)) / (type[1] === "c" ? 2 : 1);
  const view = new DataView(new ArrayBuffer(size * values.length));
  for (const [n, value] of values.entries()) view[WRITERS[type.slice(1)]](n * size, value, type[0] === "<");
  const start = Buffer.from(`\x93NUMPY\x01\0${String.fromCharCode(header.length)}\0${header}`, "latin1");
  return Buffer.concat([start, new Uint8Array(view.buffer)]);
}

const npz = (arrays, level = 0) =>
  zipSync(Object.fromEntries(Object.entries(arrays).map(([name, bytes]) => [`${name}.npy`, bytes])), { level });
const read = (bytes) => readInitialFile(temporaryFile("u", bytes));

const SAMPLES = { x: [-2, -1, 1, 4, 5], re: [0.5, 1, -2, 0, 3], im: [4, -0.25, 0, 8, 1] };
const { x: X, re: RE, im: IM } = SAMPLES;
const woven = (...columns) => X.flatMap((_, n) => columns.map((column) => column[n]));
const ZERO = X.map(() => 0);
const vector = (values) => npy("<f8", [values.length], values);
const [x, u, t] = [vector(X), npy("<c16", [5], woven(RE, IM)), vector([0, 1])];
const snapshots = npy("<c16", [2, 5], [...woven(IM, RE), ...woven(RE, IM)]);
const pickled = npy("<f8", [5], [1], { descr: "'|O'" });
const TEXT = X.map((at, n) => `${at},${RE[n]},${IM[n]}`).join("\n");

test.each(
  Object.entries({
    "x and u": npz({ u, x }),
    compressed: npz({ x, u }, 6),
    "other names": npz({ psi_imag: vector(IM), z: x, psi_real: vector(RE) }),
    "no names": npz({ arr_0: x, arr_1: u }),
    "other arrays beside": npz({ x, u, V: vector(RE), dt: npy("<f8", [], [1]), edges: t, notes: pickled }),
    "big-endian, single precision and integers": npz({ x: npy(">i4", [5], X), u: npy(">c8", [5], woven(RE, IM)) }),
    "a row and a column": npz({ x: npy("<f4", [1, 5], X), u: npy("<c16", [5, 1], woven(RE, IM)) }),
    snapshots: npz({ t, x, u: snapshots }),
    "snapshots as columns": npz({ t, x, u: npy("<c16", [5, 2], woven(IM, RE, RE, IM)) }),
    "snapshots in Fortran order": npz({ t, x, u: npy("<c16", [2, 5], woven(IM, RE, RE, IM), { fortran: true }) }),
    columns: npy("<f8", [5, 3], woven(X, RE, IM)),
    rows: npy("<f8", [3, 5], [...X, ...RE, ...IM]),
    "columns in Fortran order": npy(">f8", [5, 3], [...X, ...RE, ...IM], { fortran: true }),
    "complex columns": npz({ data: npy("<c16", [5, 2], woven(X, ZERO, RE, IM)) }),
    structured: npy("<f8", [5], woven(RE, IM, ZERO, X), { descr: "[('u', '<c16'), ('', '|V8'), ('x', '<f8')]" }),
    "text in gzip": gzipSync(TEXT),
    "text in a zip": zipSync({ "u.csv": Buffer.from(TEXT) }),
  }),
)("%s", (_, bytes) => expect(read(bytes)).toEqual(SAMPLES));

describe("a solution.npz", () => {
  const edges = vector([0, 1, 3]);
  const PIECEWISE = { edges: Float64Array.of(0, 1, 3), coefficients: Float64Array.of(1, 2, 3, 4, 5, 6, 7, 8) };

  test("may have more arrays, whose names end in those of its own", () => {
    const coefficients = npy("<c16", [1, 2, 2], [1, 2, 3, 4, 5, 6, 7, 8]);
    expect(read(npz({ edges, coefficients, old_edges: x, old_coefficients: u }))).toEqual(PIECEWISE);
  });

  test("may be saved again in another type and order", () => {
    const values = [0, 0, 1, 2, 0, 0, 5, 6, 0, 0, 3, 4, 0, 0, 7, 8];
    expect(read(npz({ edges, coefficients: npy(">c8", [2, 2, 2], values, { fortran: true }) }))).toEqual(PIECEWISE);
  });
});

test.each([
  ["u alone", u, "x is needed"],
  ["u without x", npz({ u, dx: npy("<f8", [], [1]) }), "x is needed"],
  ["a density", npz({ x, density: vector(RE) }), "only the density"],
  ["an unknown name", npz({ x, foo: vector(RE) }), '"foo" is not understood'],
  ["a real u beside v", npz({ x, u: vector(RE), v: vector(IM) }), '"v" is not understood'],
  ["snapshots without times", npz({ x, u: snapshots }), "save one snapshot"],
  ["unequal lengths", npz({ x, u: t }), "but x has 5 points"],
  ["four columns", npy("<f8", [5, 4], woven(X, RE, IM, IM)), "the shape (5, 4)"],
  ["NaN", npz({ x, u: vector([1, NaN, 1, 1, 1]) }), 'entry 2 of "u" is not a finite number'],
  ["objects", npz({ x, u: pickled }), "pickled"],
  ["long doubles", npz({ x, u: npy("<f8", [5], woven(RE, IM), { descr: "'<f16'" }) }), "convert it to float64"],
  ["a short .npy", u.subarray(0, -8), "damaged"],
  ["a changed byte", npz({ x, u }).map((byte, n) => (n === 120 ? byte ^ 1 : byte)), "checksum of x.npy"],
  ["a short gzip", gzipSync(TEXT).subarray(0, -9), "damaged"],
  ["an empty .npz", npz({}), "found no array"],
  ["a workbook", zipSync({ "[Content_Types].xml": Buffer.from("") }), "save the sheet as CSV"],
  ["a MAT-file", "MATLAB 5.0 MAT-file", "is a MAT-file"],
])("%s is refused", (_, bytes, cause) => expect(() => read(bytes)).toThrow(cause));

test.each([
  ["a complex u", { u, v_re: vector(RE) }, /no imaginary part/],
  ["snapshots of u", { t, u: snapshots, v_re: vector(RE) }, /no imaginary part/],
  ["a misspelt imaginary part", { v_re: vector(RE), v_imm: vector(IM) }, /"v_imm" is not understood/],
])("a field's real part is not taken for all of it beside %s", (_, arrays, cause) => {
  const file = temporaryFile("u", npz({ x, ...arrays }));
  expect(() => readInitialFile(file, { name: "v", all: ["u", "v"], sharesFile: true })).toThrow(cause);
});
