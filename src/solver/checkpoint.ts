/** A run's state as bytes; docs/formats.md gives the layout. */
import crc32 from "crc-32";
import { InputError } from "../errors.ts";
import { type Identity, identityOf, without } from "../problem/identity.ts";
import type { Problem } from "../problem/problem.ts";
import type { IntegratorState } from "./integrator.ts";

const MAGIC = "UWDGCKPT";
const VERSION = 1;
const PREFIX_BYTES = 16;
const CHECKSUM_BYTES = 4;

export interface CheckpointHeader {
  identity: Identity;
  initialMass: number;
  threads: number;
  /** How many snapshots `solve` has handed out. */
  snapshots: number;
  state: IntegratorState;
}

export interface Checkpoint extends CheckpointHeader {
  /** In the basis of src/space/modes.ts, since a change of basis would change the last bits. */
  modal: Float64Array;
}

/** A run may be resumed with another end, other snapshots and another exact solution. */
export function checkpointIdentity({ input }: Problem): Identity {
  const identity = identityOf({ ...input, initial: input.initial ?? input.exact });
  return without(identity, ["time.end", "snapshots", "exact", "allowUnstable"]);
}

export function encodeCheckpoint({ modal, ...header }: Checkpoint): Uint8Array {
  const text = new TextEncoder().encode(JSON.stringify(header));
  const bytes = new Uint8Array(PREFIX_BYTES + text.length + modal.byteLength + CHECKSUM_BYTES);
  const view = new DataView(bytes.buffer);
  bytes.set(new TextEncoder().encode(MAGIC));
  view.setUint32(8, VERSION, true);
  view.setUint32(12, text.length, true);
  bytes.set(text, PREFIX_BYTES);
  bytes.set(new Uint8Array(modal.buffer, modal.byteOffset, modal.byteLength), PREFIX_BYTES + text.length);
  view.setInt32(bytes.length - CHECKSUM_BYTES, crc32.buf(bytes.subarray(0, -CHECKSUM_BYTES)), true);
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
  if (version !== VERSION) refuse(`has format version ${version}, and this uwdg reads version ${VERSION}; update uwdg`);
  const start = PREFIX_BYTES + view.getUint32(12, true);
  const header: CheckpointHeader = JSON.parse(new TextDecoder().decode(bytes.subarray(PREFIX_BYTES, start)));
  return { ...header, modal: new Float64Array(new Uint8Array(bytes.subarray(start, end)).buffer) };
}
