/** snapshots.bin, to which a run appends its snapshots; README.md here gives the layout. */
import { existsSync } from "node:fs";
import { LIMITS } from "../problem/limits.ts";
import type { Problem } from "../problem/problem.ts";
import type { Snapshot } from "../solver/solve.ts";
import { unionOfEdges } from "../space/common-mesh.ts";
import { Solution } from "../space/solution.ts";
import { damaged, SealedFile } from "./sealed-file.ts";

const MAGIC = "UWDGSNAP";
/** Version 1 has one mesh, ahead of the snapshots. In version 2 each has its own. Version 3 adds further fields. */
const [FIXED_MESH, MOVING_MESH, SEVERAL_FIELDS] = [1, 2, 3];
/** In float64, as are all places. */
const HEADER = 2;
/** A snapshot starts with its time and the three invariants. */
const LEADING = 4;

/** What a checkpoint says of the snapshots before it: how many there are, between which times. */
export interface SnapshotsSoFar {
  count: number;
  start: number;
  reached: number;
}

export class SnapshotLog {
  readonly times: number[] = [];
  private readonly file: SealedFile;
  /** Null where each snapshot has its own mesh. */
  private readonly cells: number | null;
  private readonly problem: Problem;
  private readonly version: number;
  /** Where each snapshot starts, and then the next one will. */
  private readonly places: number[];
  /** The union of the snapshots' meshes. */
  edges: Float64Array = new Float64Array(0);

  /** Keeps the snapshots that the checkpoint has seen, and drops the rest. `path` is where the file is for now. */
  constructor(name: string, problem: Problem, soFar?: SnapshotsSoFar, path = name) {
    if (soFar?.count && !existsSync(path))
      throw damaged(name, "is missing, and the checkpoint counts on its snapshots");
    this.file = new SealedFile(name, path, soFar?.count ? "r+" : "w+");
    this.version = problem.fields.length > 1 ? SEVERAL_FIELDS : problem.mesh.moves ? MOVING_MESH : FIXED_MESH;
    const cells = this.version === FIXED_MESH ? problem.mesh.cells : null;
    this.cells = cells;
    this.problem = problem;
    this.places = [cells ? HEADER + cells + 2 : HEADER];
    if (soFar?.count) this.restore(soFar);
  }

  get count(): number {
    return this.times.length;
  }

  private refuse(reason: string): never {
    throw damaged(this.file.name, reason);
  }

  private header(): Buffer {
    const header = Buffer.alloc(8 * HEADER);
    header.write(MAGIC);
    header.writeUInt32LE(this.version, 8);
    header.writeUInt32LE(this.problem.fields.length - 1, 12);
    return header;
  }

  private restore({ count, start, reached }: SnapshotsSoFar): void {
    const { fields } = this.problem;
    if (!this.header().equals(Buffer.from(this.file.read(0, HEADER).buffer)))
      this.refuse(
        `is not a snapshot file of version ${this.version}${fields.length > 1 ? `, with ${fields.length} fields` : ""}`,
      );
    if (this.cells) this.edges = this.file.readBlock(HEADER, this.cells + 1);
    for (let index = 0; index < count; index++) {
      const { solution, next } = this.read(this.places[index]);
      for (let field = 1; field < fields.length; field++) this.read(this.places[index], field);
      const { time } = solution;
      const previous = this.times.at(-1);
      const from = previous ?? start;
      if (!(Math.min(from, reached) <= time && time <= Math.max(from, reached)) || time === previous)
        this.refuse(
          `is damaged: snapshot ${index + 1} has t = ${time}, which does not lie between t = ${from} and the checkpoint at t = ${reached}`,
        );
      this.note(time, solution, next);
    }
    this.file.dropFrom(this.places[count]);
  }

  private note(time: number, { edges }: Solution, next: number): void {
    if (!this.cells || !this.edges.length) this.edges = unionOfEdges(this.edges, edges);
    this.times.push(time);
    this.places.push(next);
  }

  /** One field of the snapshot at a place, and where the next snapshot is. */
  private read(place: number, field = 0): { solution: Solution; next: number } {
    const { file } = this;
    const { degree, radial, fields } = this.problem;
    const perCell = 2 * (degree + 1);
    if (this.cells) {
      const block = file.readBlock(place, LEADING + perCell * this.cells);
      return {
        solution: new Solution(block[0], this.edges, block.subarray(LEADING), radial),
        next: place + block.length + 1,
      };
    }
    const [time, , , , cells] = file.readBlock(place, LEADING + 1);
    if (!(Number.isInteger(cells) && cells > 0 && cells <= LIMITS.cells))
      this.refuse(`is damaged: a snapshot has ${cells} cells`);
    const start = place + LEADING + 2;
    const first = file.readBlock(start, cells + 1 + perCell * cells);
    const placeOf = (further: number): number => start + first.length + 1 + (further - 1) * (perCell * cells + 1);
    const coefficients = field ? file.readBlock(placeOf(field), perCell * cells) : first.subarray(cells + 1);
    return {
      solution: new Solution(time, first.subarray(0, cells + 1), coefficients, radial),
      next: placeOf(fields.length),
    };
  }

  append({ time, solution, fields, invariants: { mass, momentum, energy } }: Snapshot): void {
    const { file, cells } = this;
    const { edges, coefficients } = solution;
    if (!this.count) {
      file.write(0, this.header());
      if (cells) file.writeBlock(HEADER, edges);
    }
    const [place, leading] = [this.places[this.count], [time, mass, momentum, energy ?? NaN]];
    let next = cells
      ? file.writeBlock(place, leading, coefficients)
      : file.writeBlock(file.writeBlock(place, leading, [edges.length - 1]), edges, coefficients);
    for (const further of Object.values(fields).slice(1)) next = file.writeBlock(next, further.solution.coefficients);
    this.note(time, solution, next);
  }

  /** A checkpoint must not reach the disk before the snapshots that it counts. */
  flush(): void {
    this.file.flush();
  }

  /** An energy that was null is NaN here. */
  invariants(index: number): Snapshot["invariants"] {
    const [time, mass, momentum, energy] = this.file.read(this.places[index], LEADING);
    if (time !== this.times[index])
      this.refuse(`is damaged: snapshot ${index + 1} has t = ${time}, but was taken at t = ${this.times[index]}`);
    return { mass, momentum, energy };
  }

  solution(index: number, field: number): Solution {
    return this.read(this.places[index], field).solution;
  }

  *each<T>(read: (index: number) => T): Generator<T> {
    for (let index = 0; index < this.count; index++) yield read(index);
  }

  close(): void {
    this.file.close();
  }
}
