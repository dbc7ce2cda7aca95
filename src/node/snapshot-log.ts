/** snapshots.bin, to which a run appends its snapshots; docs/formats.md gives the layout. */
import { appendFileSync, closeSync, fstatSync, fsyncSync, ftruncateSync, openSync, readSync } from "node:fs";
import crc32 from "crc-32";
import { InputError } from "../errors.ts";
import type { Invariants } from "../solver/invariants.ts";
import type { Snapshot } from "../solver/solve.ts";
import { Solution } from "../space/solution.ts";
import { writeFailure } from "./files.ts";

const MAGIC = "UWDGSNAP";
const VERSION = 1;
const HEADER_BYTES = 16;
/** The time and the three invariants come before the coefficients. */
const LEADING = 4;

function checksum(numbers: Float64Array): number {
  return crc32.buf(new Uint8Array(numbers.buffer, numbers.byteOffset, numbers.byteLength)) >>> 0;
}

/** The numbers, then their checksum as one more. */
function sealed(...parts: ArrayLike<number>[]): Uint8Array {
  const block = new Float64Array(parts.reduce((length, part) => length + part.length, 1));
  let at = 0;
  for (const part of parts) {
    block.set(part, at);
    at += part.length;
  }
  block[at] = checksum(block.subarray(0, at));
  return new Uint8Array(block.buffer);
}

export class SnapshotLog {
  count: number;
  private readonly file: string;
  private readonly descriptor: number;
  private readonly cells: number;
  private readonly recordLength: number;
  private edges: Float64Array | undefined;

  /** Keeps the first `count` snapshots, which are those that the checkpoint has seen, and drops the rest. */
  constructor(file: string, cells: number, degree: number, count: number) {
    this.file = file;
    this.cells = cells;
    this.count = count;
    this.recordLength = LEADING + 2 * cells * (degree + 1);
    this.descriptor = openSync(file, "a+");
    if (count) {
      const header = Buffer.from(this.read(0, HEADER_BYTES / 8).buffer);
      if (header.toString("latin1", 0, 8) !== MAGIC || header.readUInt32LE(8) !== VERSION)
        this.refuse(`is not a snapshot file of version ${VERSION}`);
      for (let index = 0; index < count; index++) this.snapshot(index);
    }
    const length = count ? this.offset(count) : 0;
    if (fstatSync(this.descriptor).size > length) ftruncateSync(this.descriptor, length);
  }

  private refuse(reason: string): never {
    throw new InputError("checkpoint", `${this.file} ${reason}`, "damaged-checkpoint");
  }

  private offset(index: number): number {
    return HEADER_BYTES + 8 * (this.cells + 2 + index * (this.recordLength + 1));
  }

  private read(offset: number, length: number): Float64Array {
    const numbers = new Float64Array(length);
    const bytes = new Uint8Array(numbers.buffer);
    for (let done = 0; done < bytes.length; ) {
      done +=
        readSync(this.descriptor, bytes, done, Math.min(bytes.length - done, 2 ** 30), offset + done) ||
        this.refuse("is damaged: it ends too early");
    }
    return numbers;
  }

  private readSealed(offset: number, length: number): Float64Array {
    const block = this.read(offset, length + 1);
    return block[length] === checksum(block.subarray(0, length))
      ? block.subarray(0, length)
      : this.refuse("is damaged: a checksum does not match");
  }

  append({ time, invariants, solution }: Snapshot): void {
    try {
      if (!this.count) {
        const header = Buffer.alloc(HEADER_BYTES);
        header.write(MAGIC);
        header.writeUInt32LE(VERSION, 8);
        appendFileSync(this.descriptor, Buffer.concat([header, sealed(solution.edges)]));
      }
      appendFileSync(
        this.descriptor,
        sealed([time, invariants.mass, invariants.momentum, invariants.energy], solution.coefficients),
      );
      this.count++;
    } catch (cause) {
      throw writeFailure(this.file, cause);
    }
  }

  /** A checkpoint must not reach the disk before the snapshots that it counts. */
  flush(): void {
    fsyncSync(this.descriptor);
  }

  entry(index: number): { time: number; invariants: Invariants } {
    const [time, mass, momentum, energy] = this.read(this.offset(index), LEADING);
    return { time, invariants: { mass, momentum, energy } };
  }

  snapshot(index: number): Snapshot {
    this.edges ??= this.readSealed(HEADER_BYTES, this.cells + 1);
    const record = this.readSealed(this.offset(index), this.recordLength);
    return { ...this.entry(index), solution: new Solution(record[0], this.edges, record.subarray(LEADING)) };
  }

  *each<T>(read: (index: number) => T): Generator<T> {
    for (let index = 0; index < this.count; index++) yield read(index);
  }

  close(): void {
    closeSync(this.descriptor);
  }
}
