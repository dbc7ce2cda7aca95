/** Writes solution.npz, an uncompressed zip of NumPy arrays, one snapshot at a time. */
import { makeZip } from "client-zip";
import { InputError } from "../../errors.ts";
import { onFinerMesh, unionOfEdges } from "../../space/common-mesh.ts";
import { measureAt } from "../../space/measure.ts";
import type { Solution } from "../../space/solution.ts";
import { Spectra } from "../../space/spectrum.ts";
import { gaussGrid, type OutputGrid } from "./output-grid.ts";
import { asFields, type WithFields } from "./solution-argument.ts";

/** Snapshots of one degree and domain. Each call of `solutions` goes through them again. */
export interface SnapshotSource {
  times: ArrayLike<number>;
  degree: number;
  /** The union of their meshes. */
  edges: Float64Array;
  radial?: number | null;
  /** Of the fields. */
  names: readonly string[];
  solutions(field: number): Iterable<Solution>;
  /** (re, im) at each snapshot, by name. */
  observables?: ReadonlyMap<string, Float64Array>;
  /** By default, the Gauss points. */
  grid?: OutputGrid;
}

/** Evenly spaced wavenumbers may fill this many entries of `spectrum`, or as many as `coefficients` has. */
const SPECTRUM_ENTRIES = 2 ** 18;

/** Format 1.0: the magic string, a length, and a dictionary padded to a multiple of 64 bytes. */
function npyHeader(type: string, shape: number[]): Uint8Array {
  const dictionary = `{'descr': '${type}', 'fortran_order': False, 'shape': (${shape.join(", ")},), }`;
  const length = Math.ceil((dictionary.length + 11) / 64) * 64 - 10;
  return Uint8Array.from(`\x93NUMPY\x01\x00${String.fromCharCode(length, 0)}${dictionary.padEnd(length - 1)}\n`, (c) =>
    c.charCodeAt(0),
  );
}

export async function* npy(type: string, shape: number[], parts: Iterable<Float64Array>): AsyncGenerator<Uint8Array> {
  yield npyHeader(type, shape);
  for (const part of parts) yield new Uint8Array(part.buffer, part.byteOffset, part.byteLength);
}

export function zipOf(arrays: Record<string, AsyncGenerator<Uint8Array>>): ReadableStream<Uint8Array> {
  // A fixed date makes equal results equal files.
  return makeZip(
    Object.entries(arrays).map(([name, input]) => ({ name: `${name}.npy`, input, lastModified: new Date(1980, 0, 1) })),
  );
}

/** An array's name is a file's name too, so a user's text must not make a path of it. */
function arrayName(observable: string): string {
  const escaped = (character: string): string => `%${character.codePointAt(0)?.toString(16)};`;
  return `observable_${observable.replace(/[^\p{L}\p{N}_ -]/gu, escaped)}`;
}

export function npzStream({
  times,
  degree,
  edges,
  radial = null,
  names,
  solutions,
  observables = new Map(),
  grid: { x, weights, valuesOf } = gaussGrid({ degree, edges }),
}: SnapshotSource): ReadableStream<Uint8Array> {
  function* each(field: number, part: (solution: Solution) => Float64Array): Generator<Float64Array> {
    for (const solution of solutions(field)) yield part(solution);
  }
  const [count, cells] = [times.length, edges.length - 1];
  const spectra = new Spectra({ degree, edges }, Math.max(cells * (degree + 1), SPECTRUM_ENTRIES / count));
  const { k } = spectra;
  const measure = measureAt(radial);
  /** An array for each field. Under a stem, the first has just that, and the others add their names. */
  const byField = (stem: string | null, shape: number[], part: (solution: Solution) => Float64Array): object =>
    Object.fromEntries(
      names.map((name, n) => [
        stem ? (n ? `${stem}_${name}` : stem) : name,
        npy("<c16", [count, ...shape], each(n, part)),
      ]),
    );
  const arrays = {
    t: npy("<f8", [count], [Float64Array.from(times)]),
    x: npy("<f8", [x.length], [x]),
    weights: npy("<f8", [x.length], [weights.map((weight, n) => weight * measure(x[n]))]),
    ...byField(null, [x.length], valuesOf),
    edges: npy("<f8", [cells + 1], [edges]),
    ...byField(
      "coefficients",
      [cells, degree + 1],
      (solution) => (solution.edges.length < edges.length ? onFinerMesh(solution, edges) : solution).coefficients,
    ),
    k: npy("<f8", [k.length], [k]),
    ...byField("spectrum", [k.length], (solution) => spectra.of(solution)),
    ...Object.fromEntries([...observables].map(([name, values]) => [arrayName(name), npy("<c16", [count], [values])])),
  };
  return zipOf(arrays);
}

/** `Uint8Array<ArrayBuffer>`, which a Blob takes, in words that TypeScript before 5.7 reads too. */
type Bytes = ReturnType<Uint8Array["slice"]>;

/** The bytes of solution.npz for some solutions of one run, or for every field of its snapshots. */
export async function solutionNpz(snapshots: readonly (Solution | WithFields)[]): Promise<Bytes> {
  if (!Array.isArray(snapshots)) throw new InputError("solutions", "expected a list of solutions");
  const taken = Array.from(snapshots, (snapshot, n) => asFields(snapshot, `solutions.${n}`));
  const names = [...(taken[0]?.keys() ?? [])];
  if (taken.some((fields) => `${[...fields.keys()]}` !== `${names}`))
    throw new InputError("solutions", "expected the same fields in every snapshot");
  const solutions = (field: number): Solution[] => taken.map((fields) => fields.get(names[field]) as Solution);
  const [first] = solutions(0);
  const matchesFirst = ({ degree, edges }: Solution): boolean =>
    degree === first.degree && edges[0] === first.edges[0] && edges.at(-1) === first.edges.at(-1);
  if (!first || !solutions(0).every(matchesFirst)) {
    throw new InputError("solutions", "expected at least one solution, all on the same domain and of the same degree");
  }
  const stream = npzStream({
    ...first,
    times: solutions(0).map(({ time }) => time),
    edges: solutions(0)
      .map(({ edges }) => edges)
      .reduce(unionOfEdges),
    names,
    solutions,
  });
  const [reader, parts] = [stream.getReader(), [] as Bytes[]];
  for (let part = await reader.read(); !part.done; part = await reader.read()) parts.push(part.value as Bytes);
  return new Uint8Array(await new Blob(parts).arrayBuffer());
}
