/** Where everything that the time loop needs lies in memory, and the contents that never change. */
import { Mailbox, PORTS, REGISTER_VECTORS } from "../../assembly/abi.ts";
import { modeValues } from "../space/modes.ts";
import type { Operator } from "../space/operator.ts";
import { Arena } from "./arena.ts";
import { type CellRange, cellTableBytes, edgeTableBytes, Factors } from "./factors.ts";
import type { RangeSettings } from "./instance.ts";
import type { PlacedProgram } from "./program.ts";
import { CONTROL_BYTES } from "./rendezvous.ts";
import type { Terms } from "./terms.ts";

/** What the Runge–Kutta method asks of the kernels. */
export interface MethodShape {
  vectorCount: number;
  stageCount: number;
  stageTableLength: number;
  firstStageImplicit: boolean;
  errorVector: number;
}

/** A block's vectors and scratch space should stay in the first-level cache. */
const MAX_BLOCK_PAIRS = 16;

/** An estimate from the sizes alone, so that a run too large is refused before any work. */
export function bytesPerCell(modes: number, vectorCount: number, circulant: boolean, dense: boolean): number {
  const tables = circulant ? 0 : cellTableBytes(modes, dense) + 2 * edgeTableBytes(2);
  return 16 * modes * vectorCount + 48 + tables;
}

/** Ranges start at even cells, since cells go in pairs. */
function splitCells(cells: number, threads: number): CellRange[] {
  const pairs = Math.ceil(cells / 2);
  const start = (range: number): number => Math.min(cells, 2 * Math.floor((pairs * range) / threads));
  return Array.from({ length: threads }, (_, range) => ({
    first: start(range),
    count: start(range + 1) - start(range),
  }));
}

export class Layout {
  readonly memory: WebAssembly.Memory;
  readonly settings: RangeSettings[];
  readonly programs: PlacedProgram[] = [];
  readonly stageFactors: Factors;
  readonly plainFactors: Factors;
  readonly stages: number;
  readonly control: number;
  readonly vectors: number;
  readonly vectorBytes: number;
  private readonly arena = new Arena();
  private readonly contents: ((numbers: Float64Array) => void)[] = [];

  constructor(operator: Operator, terms: Terms, method: MethodShape, threads: number) {
    const { arena } = this;
    const { mesh, modes, rule, walls, potential } = operator.parts;
    const ranges = splitCells(mesh.cells, threads);
    const pairBytes = 32 * modes.count;
    const points = rule.nodes.length;
    const blockPairs = Math.min(MAX_BLOCK_PAIRS, Math.floor(REGISTER_VECTORS / points));
    const recordBytes = 16 * operator.width;

    this.control = arena.reserve(CONTROL_BYTES);
    this.stages = arena.reserve(8 * method.stageTableLength);
    this.stageFactors = new Factors(arena, operator, ranges);
    this.plainFactors = new Factors(arena, operator, ranges);
    // Vectors a whole number of pages apart would compete for the same cache sets.
    this.vectorBytes = Math.ceil((Math.ceil(mesh.cells / 2) * pairBytes) / 4096) * 4096 + 576;
    this.vectors = arena.reserve(method.vectorCount * this.vectorBytes);
    const mailboxes = arena.reserve(threads * Mailbox.Size);

    // The points go +ξ, −ξ from the outside in; see assembly/cell/quadrature.ts.
    const order = rule.nodes.map((_, q) => (q % 2 ? q >> 1 : points - 1 - (q >> 1)));
    const rows = order
      .filter((_, q) => q % 2 === 0)
      .map((q) => ({ weight: rule.weights[q] / 2, values: modeValues(modes, rule.nodes[q]) }));
    const common: RangeSettings = {
      pairBytes,
      vectors: this.vectors,
      vectorBytes: this.vectorBytes,
      masses: this.inBothLanes(modes.mass),
      widths: this.perCell(mesh.cells, (cell) => mesh.width(cell)),
      centres: this.perCell(mesh.cells, (cell) => mesh.centre(cell)),
      rangeCount: threads,
      mailboxes,
      blockPairs,
      walls: walls !== null,
      stageCells: this.stageFactors.cells,
      stageInterfaces: this.stageFactors.interfaces,
      plainCells: this.plainFactors.cells,
      plainInterfaces: this.plainFactors.interfaces,
      cellStride: this.stageFactors.cellStride,
      interfaceStride: this.stageFactors.interfaceStride,
      stages: this.stages,
      stageCount: method.stageCount,
      firstStageImplicit: method.firstStageImplicit,
      errorVector: method.errorVector,
      points,
      basis: this.inBothLanes(rows.flatMap(({ values }) => values)),
      weightedBasis: this.inBothLanes(
        rows.flatMap(({ weight, values }) => values.map((value, m) => (terms.factor * weight * value) / modes.mass[m])),
      ),
      nodes: this.inBothLanes(order.map((q) => rule.nodes[q])),
      weights: this.inBothLanes(order.map((q) => rule.weights[q] / 2)),
      explicitKind: terms.kind,
      polynomial: this.inBothLanes([...terms.monic, 0, 0]),
      polynomialDegree: terms.monic.length - 1,
      densityUsesX: terms.densityUsesX,
    };

    this.settings = ranges.map(({ first, count }, rangeIndex) => {
      const [explicit, density, wall] = [terms.explicit, terms.density, terms.wall].map((program) =>
        program.place(arena),
      );
      const records = arena.reserve((count + 2) * recordBytes);
      this.programs.push(explicit, density, wall);
      this.contents.push(({ buffer }) => {
        new Uint32Array(buffer, mailboxes + rangeIndex * Mailbox.Size + Mailbox.FirstRecord, 1)[0] = records;
      });
      return {
        ...common,
        rangeIndex,
        firstPair: first / 2,
        cellCount: count,
        records,
        explicitCode: explicit.code,
        explicitRegisters: explicit.registers,
        densityCode: density.code,
        densityRegisters: density.registers,
        wallCode: wall.code,
        wallRegisters: wall.registers,
        blockImplicit: arena.reserve(blockPairs * pairBytes),
        blockExplicit: arena.reserve(blockPairs * pairBytes),
        blockStage: arena.reserve(blockPairs * pairBytes),
        blockValues: arena.reserve(blockPairs * points * 32),

        blockZeros: arena.reserve(blockPairs * pairBytes),
        carry: arena.reserve(recordBytes),
        ports: potential ? arena.reserve(32 * PORTS) : 0,
      };
    });

    this.memory = arena.createMemory(threads > 1);
    const numbers = new Float64Array(this.memory.buffer);
    for (const write of this.contents) write(numbers);
    for (const program of this.programs) program.load(this.memory);
  }

  private inBothLanes(values: readonly number[]): number {
    return this.perCell(2 * values.length, (n) => values[n >> 1]);
  }

  /** With an odd count, the spare lane repeats the last cell. */
  private perCell(count: number, value: (cell: number) => number): number {
    const address = this.arena.reserve(8 * (count + 1));
    this.contents.push((numbers) => {
      for (let n = 0; n < count + (count % 2); n++) numbers[address / 8 + n] = value(Math.min(n, count - 1));
    });
    return address;
  }
}
