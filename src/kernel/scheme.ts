/** What the kernels know of one field whatever its mesh: the basis, the rule, the terms, and each thread's scratch space. */
import { EDGE_FLUX_BYTES, FACTORING_BYTES, Mailbox, Port, REGISTER_VECTORS, TRACE_BYTES } from "../../assembly/abi.ts";
import { gauss } from "../space/legendre.ts";
import { type Modes, modesAtPoints } from "../space/modes.ts";
import type { Commands } from "./instance.ts";
import type { Program } from "./program.ts";
import { CONTROL_BYTES, type CommandName } from "./rendezvous.ts";
import { type Fields, Struct } from "./struct.ts";
import { Team } from "./team.ts";
import type { Terms } from "./terms.ts";
import type { Workspace } from "./workspace.ts";

export interface SchemeParts {
  modes: Modes;
  points: number;
  terms: Terms;
  /** What `integrate` sums: a function of s, x and t. */
  density: Program;
  /** Blocks of scratch space that the time method wants. */
  stageBlocks: number;
  threads: number;
}

/** A block's vectors and scratch space should stay in the first-level cache. */
const MAX_BLOCK_PAIRS = 32;

function placeModes(workspace: Workspace, modes: Modes): Struct<"Modes"> {
  const { count, mass, toLegendre } = modes;
  return new Struct(workspace, "Modes", {
    count,
    pairBytes: 32 * count,
    masses: workspace.storeInBothLanes(mass),
    inverseMasses: workspace.storeInBothLanes(mass.map((value) => 1 / value)),
    stiffnesses: workspace.storeInBothLanes(modes.stiffness),
    slopes: workspace.storeInBothLanes(modes.slope),
    toLegendre: workspace.storeInBothLanes(
      toLegendre.map((entry, n) => entry / Math.sqrt(2 * Math.floor(n / count) + 1)),
    ),
  });
}

/** The points go +ξ, −ξ from the outside in; see assembly/residual/quadrature.ts. */
function placeRule(workspace: Workspace, { modes, points, terms }: SchemeParts): Struct<"Rule"> {
  const { nodes, weights } = gauss(points);
  const table = modesAtPoints(modes, points);
  const order = nodes.map((_, q) => (q % 2 ? q >> 1 : points - 1 - (q >> 1)));
  const [values, projection]: number[][] = [[], []];
  for (let q = points - 1; 2 * q >= points - 1; q--) {
    table[q].forEach((value, m) => {
      values.push(value);
      projection.push((((terms.factor * weights[q]) / 2) * value) / modes.mass[m]);
    });
  }
  return new Struct(workspace, "Rule", {
    points,
    nodes: workspace.storeInBothLanes(order.map((q) => nodes[q])),
    weights: workspace.storeInBothLanes(order.map((q) => weights[q] / 2)),
    values: workspace.storeInBothLanes(values),
    projection: workspace.storeInBothLanes(projection),
  });
}

function placeEquation(workspace: Workspace, terms: Terms): Struct<"Equation"> {
  return new Struct(workspace, "Equation", {
    dispersionRe: terms.dispersion.re,
    dispersionIm: terms.dispersion.im,
    explicitKind: terms.kind,
    polynomial: workspace.storeInBothLanes([...terms.monic, 0, 0]),
    degree: terms.monic.length - 1,
    hasComplexRate: terms.hasComplexRate,
    hasSource: terms.hasSource,
    hasWallData: !!terms.wallsAt,
    factor: terms.factor,
  });
}

function pairsPerBlock({ points }: SchemeParts): number {
  return Math.min(MAX_BLOCK_PAIRS, Math.floor(REGISTER_VECTORS / points));
}

/** Blocks a whole number of pages apart would compete for the same cache sets. */
function stageBlockBytes(parts: SchemeParts): number {
  return (pairsPerBlock(parts) * 32 * parts.modes.count) | 64;
}

function placePrograms(workspace: Workspace, { terms, density }: SchemeParts): Fields<"Range"> {
  return {
    explicit: terms.explicit.place(workspace),
    tabulated: terms.tabulated.place(workspace),
    density: density.place(workspace),
    walls: terms.walls.place(workspace),
  };
}

function placeScratch(workspace: Workspace, block: Struct<"Block">, parts: SchemeParts): Fields<"Range"> {
  const { modes, points, stageBlocks } = parts;
  const blockPairs = pairsPerBlock(parts);
  const blockBytes = blockPairs * 32 * modes.count;
  return {
    exterior: workspace.reserve(64),
    blockPairs,
    block: block.set({ pairBytes: 32 * modes.count, ports: workspace.reserve(32 * Port.Size) }),
    increment: workspace.reserve(blockBytes),
    explicitTerm: workspace.reserve(blockBytes),
    stageValue: workspace.reserve(blockBytes),
    pointValues: workspace.reserve(32 * (blockPairs * points + 1)),
    zeros: workspace.zeros(Math.max(blockBytes, 16 * blockPairs * points)),
    traces: workspace.reserve((2 * blockPairs + 4) * TRACE_BYTES),
    edgeFluxes: workspace.zeros((2 * blockPairs + 2) * EDGE_FLUX_BYTES),
    stageBlocks: workspace.reserve(stageBlocks * stageBlockBytes(parts)),
    stageBlockBytes: stageBlockBytes(parts),
    stageBlockCount: stageBlocks,
    stageMatrix: workspace.reserve(8 * (stageBlocks / 2 + 1) ** 2),
    stageExteriors: workspace.reserve(64 * stageBlocks),
    factoring: workspace.reserve(FACTORING_BYTES),
  };
}

export class Scheme {
  readonly workspace: Workspace;
  readonly modes: Modes;
  readonly modesAddress: number;
  readonly terms: Terms;
  /** What a table of the explicit terms takes for a pair of cells. */
  readonly tableBytes: number;
  readonly equation: Struct<"Equation">;
  readonly grid: Struct<"Grid">;
  /** One for each thread. */
  ranges: Struct<"Range">[];
  /** How many of them share the mesh. */
  active = 1;
  readonly lead: Scheme;
  /** The first address above its own memory. */
  readonly end: number;
  /** All cells, for the calling thread alone. */
  private readonly whole: Struct<"Range">;
  private readonly blocks: Struct<"Block">[];
  private readonly densityCallsOut: boolean;
  private readonly scratch: Fields<"Range">[];
  private readonly control: number;
  private team: Team | null = null;

  /** The schemes of a system take turns, so all use the threads and the scratch space of the first, their `lead`. */
  constructor(workspace: Workspace, parts: SchemeParts, lead?: Scheme) {
    this.workspace = workspace;
    this.lead = lead ?? this;
    this.modes = parts.modes;
    this.modesAddress = placeModes(workspace, parts.modes).address;
    this.terms = parts.terms;
    this.tableBytes = 16 * parts.points;
    this.equation = placeEquation(workspace, parts.terms);
    this.densityCallsOut = parts.density.callsOut;
    this.control = lead?.control ?? workspace.zeros(CONTROL_BYTES);
    this.grid = new Struct(workspace, "Grid");
    this.blocks = lead?.blocks ?? Array.from({ length: parts.threads }, () => new Struct(workspace, "Block"));
    const common: Fields<"Range"> = {
      modes: this.modesAddress,
      rule: placeRule(workspace, parts),
      equation: this.equation,
      grid: this.grid,
      mailboxes: workspace.zeros(parts.threads * Mailbox.Size),
      count: 1,
    };
    this.scratch = lead?.scratch ?? this.blocks.map((block) => placeScratch(workspace, block, parts));
    const scratch = this.scratch.map((shared) => ({ ...shared, ...placePrograms(workspace, parts) }));
    this.ranges = scratch.map((own, index) => new Struct(workspace, "Range", { index }).set(common).set(own));
    this.whole = parts.threads > 1 ? new Struct(workspace, "Range", common).set(scratch[0]) : this.ranges[0];
    this.end = workspace.top;
  }

  /** Lets the kernels go from this field to the next that evolves. */
  link(next: Scheme): void {
    for (const [thread, range] of this.ranges.entries()) range.set({ nextField: next.ranges[thread] });
  }

  /** If that fails, the run goes on with one thread. */
  async startHelpers(): Promise<void> {
    const { ranges } = this;
    this.ranges = ranges.slice(0, 1);
    this.team = await Team.start(this.workspace, this.control, ranges);
    this.ranges = ranges;
  }

  /** Cuts the cells into ranges, as assembly/range.ts does. A mesh too small for all threads stays with one. */
  share(cells: number, unknowns: number): void {
    const pairs = Math.ceil(cells / 2);
    const count = pairs < this.lead.ranges.length ? 1 : this.lead.ranges.length;
    const start = (index: number): number => Math.min(cells, 2 * Math.floor((pairs * index) / count));
    this.active = count;
    this.whole.set({ endCell: cells });
    for (let index = 0; index < count; index++) {
      this.ranges[index].set({ count, firstCell: start(index), endCell: start(index + 1), currentSlot: 0, sumSlot: 0 });
      this.blocks[index].set({ unknowns });
    }
  }

  /** Vector.Current and Vector.Next trade places. */
  swap(): void {
    const slot = this.currentSlot ^ 1;
    for (const range of this.ranges) range.put("currentSlot", slot);
  }

  /** Which of the first two vectors is Vector.Current. */
  get currentSlot(): number {
    return this.ranges[0].get("currentSlot");
  }

  private call(range: Struct<"Range">, name: keyof Commands, args: readonly number[]): unknown {
    return (this.workspace.core[name] as (...args: number[]) => unknown)(range.address, ...args);
  }

  run<Name extends CommandName>(name: Name, ...args: Parameters<Commands[Name]>): ReturnType<Commands[Name]> {
    if (this.active === 1 || (name === "integrate" && this.densityCallsOut)) return this.runAlone(name, ...args);
    const own = (): unknown => this.call(this.ranges[0], name, args);
    const offset = this.ranges[0].address - this.lead.ranges[0].address;
    return (this.lead.team as Team).run(name, [offset, ...args], own) as ReturnType<Commands[Name]>;
  }

  runAlone<Name extends keyof Commands>(name: Name, ...args: Parameters<Commands[Name]>): ReturnType<Commands[Name]> {
    const range = this.active === 1 ? this.ranges[0] : this.whole.set({ currentSlot: this.currentSlot });
    return this.call(range, name, args) as ReturnType<Commands[Name]>;
  }
}
