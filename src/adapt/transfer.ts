/** A vector from one tree's cells to another's, as [cell][mode][re, im]. Halving is exact; merging is the L2 projection. */
import { once } from "../once.ts";
import { gauss } from "../space/legendre.ts";
import { type Modes, modesAtPoints, modeValues } from "../space/modes.ts";
import type { CellTree } from "./cell-tree.ts";

/** By rows, from a cell to its left half and back. Mirroring gives those of the right half. */
interface Halving {
  down: Float64Array;
  up: Float64Array;
}

/** More than `smallestWidth` allows. */
const LEVELS = 48;

const halvings = new Map<Modes, Halving>();

function halvingOf(modes: Modes): Halving {
  return once(halvings, modes, () => {
    const { count, mass } = modes;
    const { nodes, weights } = gauss(count);
    const own = modesAtPoints(modes, count);
    const parent = nodes.map((xi) => modeValues(modes, (xi - 1) / 2));
    const overlap = (half: number, whole: number): number =>
      weights.reduce((sum, weight, q) => sum + (weight * own[q][half] * parent[q][whole]) / 2, 0);
    const matrix = (entry: (row: number, column: number) => number): Float64Array =>
      Float64Array.from({ length: count * count }, (_, n) => entry(Math.floor(n / count), n % count));
    return {
      // A constant must stay one exactly.
      down: matrix((row, column) => (column ? overlap(row, column) / mass[row] : Number(row === 0))),
      up: matrix((row, column) => (row ? overlap(column, row) / (2 * mass[row]) : Number(column === 0) / 2)),
    };
  });
}

class FieldTransfer {
  private readonly modes: Modes;
  private readonly halving: Halving;
  private readonly size: number;
  /** Two halves for each level; `place` gives the left one. */
  private readonly stack: Float64Array;

  constructor(modes: Modes) {
    this.modes = modes;
    this.halving = halvingOf(modes);
    this.size = 2 * modes.count;
    this.stack = new Float64Array(this.place(LEVELS));
  }

  private place(level: number): number {
    return 2 * level * this.size;
  }

  /** From two halves that lie side by side to their parent on the stack. Mirroring changes the sign of the odd modes. */
  private merge(halves: Float64Array, left: number, parent: number): void {
    const { stack, size } = this;
    const { up } = this.halving;
    for (let row = 0, entry = 0; row < size; row += 2) {
      let re = 0;
      let im = 0;
      for (let at = left, sign = row & 2 ? -1 : 1; at < left + size; at += 2, sign = -sign, entry++) {
        re += up[entry] * (halves[at] + sign * halves[at + size]);
        im += up[entry] * (halves[at + 1] + sign * halves[at + size + 1]);
      }
      stack[parent + row] = re;
      stack[parent + row + 1] = im;
    }
  }

  /** From a cell on the stack to its halves there. */
  private split(parent: number, left: number): void {
    const { stack, size } = this;
    const { down } = this.halving;
    for (let n = 0; n < size; n++) {
      const row = (n >> 1) * (size >> 1);
      let even = 0;
      let odd = 0;
      for (let at = n & 1; at < size; at += 4) even += down[row + (at >> 1)] * stack[parent + at];
      for (let at = 2 + (n & 1); at < size; at += 4) odd += down[row + (at >> 1)] * stack[parent + at];
      stack[left + n] = even + odd;
      stack[left + size + n] = n & 2 ? odd - even : even - odd;
    }
  }

  /** ∫|u − Pu|²/h for the projection P onto the parent of a cell and the next, each of width h. */
  lossOfMerging(values: Float64Array, cell: number): number {
    const { stack, size, modes } = this;
    const halves = this.place(1);
    let loss = 0;
    this.merge(values, cell * size, 0);
    this.split(0, halves);
    for (let n = 0; n < 2 * size; n++)
      loss += modes.mass[(n % size) >> 1] * (values[cell * size + n] - stack[halves + n]) ** 2;
    return loss;
  }

  move(values: Float64Array, { levels: before }: CellTree, { levels: after }: CellTree, result: Float64Array): void {
    const { stack, size } = this;
    let read = 0;
    let written = 0;
    const gather = (level: number, own: number): void => {
      if (before[read] === level) copy(values, size * read++, stack, own, size);
      else {
        const halves = this.place(level + 1);
        gather(level + 1, halves);
        gather(level + 1, halves + size);
        this.merge(stack, halves, own);
      }
    };
    const spread = (level: number, own: number): void => {
      if (after[written] === level) copy(stack, own, result, size * written++, size);
      else {
        const halves = this.place(level + 1);
        this.split(own, halves);
        spread(level + 1, halves);
        spread(level + 1, halves + size);
      }
    };
    while (written < after.length) {
      const level = Math.min(before[read], after[written]);
      if (before[read] === after[written]) copy(values, size * read++, result, size * written++, size);
      else {
        gather(level, 0);
        spread(level, 0);
      }
    }
  }
}

/** The same for a vector of several fields, each in its own basis and with its weight in errors. */
export class Transfer {
  private readonly fields: { transfer: FieldTransfer; weight(): number }[];

  constructor(fields: readonly { modes: Modes; weight(): number }[]) {
    this.fields = fields.map(({ modes, weight }) => ({ transfer: new FieldTransfer(modes), weight }));
  }

  private part(values: Float64Array, field: number): Float64Array {
    const length = values.length / this.fields.length;
    return length === values.length ? values : values.subarray(field * length, (field + 1) * length);
  }

  lossOfMerging(values: Float64Array, cell: number): number {
    return this.fields.reduce(
      (sum, { transfer, weight }, n) => sum + weight() * transfer.lossOfMerging(this.part(values, n), cell),
      0,
    );
  }

  moved(values: Float64Array, before: CellTree, after: CellTree): Float64Array {
    const result = new Float64Array((values.length / before.levels.length) * after.levels.length);
    for (const [n, { transfer }] of this.fields.entries())
      transfer.move(this.part(values, n), before, after, this.part(result, n));
    return result;
  }
}

/** For a few numbers, a loop costs less than a view. */
function copy(source: Float64Array, from: number, target: Float64Array, to: number, count: number): void {
  for (let n = 0; n < count; n++) target[to + n] = source[from + n];
}
