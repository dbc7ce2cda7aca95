/** A run's state as bytes; src/node/README.md gives the layout. */
import crc32 from "crc-32";
import type { MotionState } from "../adapt/moving-mesh.ts";
import type { Doublings } from "../diagnostics/collapse.ts";
import type { Arrival } from "../diagnostics/ends.ts";
import type { ResolutionState } from "../diagnostics/resolution.ts";
import { InputError } from "../errors.ts";
import { initialInput } from "../problem/equations.ts";
import { type Identity, identityOf, without } from "../problem/identity.ts";
import type { Problem } from "../problem/problem.ts";
import type { StepsState } from "../steps/steps.ts";
import type { IntegratorState } from "../time/integrator.ts";
import type { TimeMethod } from "../time/method.ts";
import type { Change, Held, Restart } from "./change.ts";
import { migrated } from "./migration.ts";

const MAGIC = "UWDGCKPT";
const VERSION = 7;
const PREFIX_BYTES = 16;
const CHECKSUM_BYTES = 4;

export interface CheckpointHeader {
  identity: Identity;
  initialMass: number;
  threads: number;
  /** How many snapshots `solve` has handed out. */
  snapshots: number;
  state: IntegratorState;
  steps: StepsState;
  /** The format version that it was read from, if that is an earlier one. */
  earlierVersion?: number;
  resolution?: ResolutionState;
  /** Of a mesh that moves. */
  motion?: MotionState;
  doublings?: Doublings;
  arrival?: Arrival;
  /** The last one, if any. The solution at that time is in the arrays. */
  change?: Change & Pick<Held, "peak" | "warnings">;
}

export interface Checkpoint extends CheckpointHeader {
  /** In the basis of src/space/modes.ts, since a change of basis would change the last bits. */
  modal: Float64Array;
  /** Whatever else later steps depend on. */
  arrays: Record<string, Float64Array>;
}

/** A run may be resumed with another end, other snapshots and observables, and another `exact` unless that makes its source. */
export function checkpointIdentity(problem: Problem, method: TimeMethod): Identity {
  const { input, schedule, tightenedTo } = problem;
  const identity = identityOf({ ...input, initial: initialInput(problem) });
  if (tightenedTo) identity["verify.tolerance"] = String(tightenedTo);
  if (problem.heldBand) identity["verify.band"] = problem.heldBand;
  if (!schedule.namesMethod) identity["time.method"] = method.summary().name;
  return without(identity, [
    "time.end",
    "snapshots",
    "observables",
    "allowUnstable",
    ...(input.manufactured ? [] : ["exact"]),
  ]);
}

/** What a checkpoint holds of the last change. */
export function storedRestart({ held, ...change }: Restart & { held: Held }): Pick<Checkpoint, "change" | "arrays"> {
  const { edges, coefficients, peak, warnings } = held;
  const fields = coefficients.map((own, n) => [`changed${n + 1}`, own]);
  return { change: { ...change, peak, warnings }, arrays: { changedEdges: edges, ...Object.fromEntries(fields) } };
}

export function restartOf(saved: Checkpoint | undefined): Restart | undefined {
  if (!saved?.change) return undefined;
  const { peak, warnings, ...change } = saved.change;
  const coefficients = Object.entries(saved.arrays).flatMap(([name, own]) => (/^changed\d/.test(name) ? [own] : []));
  return { ...change, held: { edges: saved.arrays.changedEdges, tree: null, coefficients, peak, warnings } };
}

export function encodeCheckpoint({ modal, arrays, ...header }: Checkpoint): Uint8Array {
  const lengths = Object.entries(arrays).map(([name, { length }]) => [name, length]);
  const text = new TextEncoder().encode(JSON.stringify({ ...header, arrays: lengths.length ? lengths : undefined }));
  const parts = [
    text,
    ...[modal, ...Object.values(arrays)].map(
      ({ buffer, byteOffset, byteLength }) => new Uint8Array(buffer, byteOffset, byteLength),
    ),
  ];
  const bytes = new Uint8Array(parts.reduce((sum, { length }) => sum + length, PREFIX_BYTES + CHECKSUM_BYTES));
  const view = new DataView(bytes.buffer);
  bytes.set(new TextEncoder().encode(MAGIC));
  view.setUint32(8, VERSION, true);
  view.setUint32(12, text.length, true);
  let at = PREFIX_BYTES;
  for (const part of parts) {
    bytes.set(part, at);
    at += part.length;
  }
  view.setInt32(at, crc32.buf(bytes.subarray(0, at)), true);
  return bytes;
}

export function decodeCheckpoint(bytes: Uint8Array): Checkpoint {
  const refuse = (reason: string): never => {
    throw new InputError("checkpoint", reason, "damaged-checkpoint");
  };
  if (!ArrayBuffer.isView(bytes)) refuse("expected a Uint8Array");
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (new TextDecoder().decode(bytes.subarray(0, 8)) !== MAGIC) refuse("is damaged, or is not a checkpoint of uwdg");
  const end = bytes.length - CHECKSUM_BYTES;
  if (end < PREFIX_BYTES || view.getInt32(end, true) !== crc32.buf(bytes.subarray(0, end)))
    refuse("is damaged: its checksum does not match");
  const version = view.getUint32(8, true);
  if (version < 1 || version > VERSION)
    refuse(`has format version ${version}, and this uwdg reads up to version ${VERSION}; update uwdg`);
  const start = PREFIX_BYTES + view.getUint32(12, true);
  const { arrays: lengths = [], ...header }: CheckpointHeader & { arrays?: [string, number][] } = JSON.parse(
    new TextDecoder().decode(bytes.subarray(PREFIX_BYTES, start)),
  );
  const numbers = new Float64Array(new Uint8Array(bytes.subarray(start, end)).buffer);
  let at = lengths.reduce((rest, [, length]) => rest - length, numbers.length);
  const modal = numbers.subarray(0, at);
  const arrays: Checkpoint["arrays"] = {};
  for (const [name, length] of lengths) {
    arrays[name] = numbers.subarray(at, at + length);
    at += length;
  }
  return { ...(version < VERSION ? migrated(header, version) : header), modal, arrays };
}
