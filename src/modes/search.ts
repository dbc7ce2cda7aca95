/** The modes of a problem: on its own mesh, or on one that is refined for them; and their errors, from a finer one. */
import { abs, distance } from "../eigen/numbers.ts";
import { sum } from "../eigen/vectors.ts";
import type { Interruptible } from "../interruptible.ts";
import type { Workspace } from "../kernel/workspace.ts";
import type { CellTree } from "../space/cell-tree.ts";
import { buildMesh, type Mesh } from "../space/mesh.ts";
import { type Eigenpair, Eigenproblem } from "./eigenproblem.ts";
import { findGrowth, type Growth } from "./growth.ts";
import { type Listed, type Listing, listModes } from "./listing.ts";
import type { Question } from "./question.ts";
import { checkBounded, type Demand, firstTree, indicatorsFor, indicatorsOfWaves, split } from "./refinement.ts";
import type { ModesOptions, ModesResult } from "./result.ts";
import { horizonsOf } from "./route.ts";
import { shapesOf } from "./shapes.ts";
import { type Findings, resultOf } from "./verdict.ts";

/** So many more than are listed are found too, since a finer mesh may change their order. */
const SPARE = 2;
/** A frequency errs by the square of its mode's error. So shapes are held to this power of the tolerance, which is ample. */
const SHAPE_POWER = 0.75;
/** Each attempt aims this much lower than the last. */
const ATTEMPTS = { most: 3, tightening: 100 };
/** Refining ends once it has failed so often to halve what the worst mode loses. Such a mode is no smooth function. */
const MOST_SETBACKS = 3;

/** All that is known on one mesh. */
interface Round extends Listing {
  eigenproblem: Eigenproblem;
  witness?: Eigenproblem;
  /** The largest listed |ω|, to which the tolerance is relative. */
  size: number;
}

export class Search {
  private readonly workspace: Workspace;
  private readonly question: Question;
  private readonly onProgress: ModesOptions["onProgress"];
  /** Where the memory of a mesh begins. */
  private readonly meshAddress: number;
  private done = 0;
  /** With open ends, which of the horizons is in use. */
  private horizon = 0;

  constructor(workspace: Workspace, question: Question, onProgress: ModesOptions["onProgress"]) {
    this.workspace = workspace;
    this.question = question;
    this.onProgress = onProgress;
    this.meshAddress = workspace.top;
  }

  /** Takes a share of what is left of the call for one piece of work, and returns what that reports to. */
  private stage(share: number, { cells }: Mesh): (part: number) => void {
    const from = this.done;
    const span = share * (1 - from);
    let reported = -1;
    this.done += span;
    return (part) => {
      if (part < reported + 0.01) return;
      reported = part;
      this.onProgress?.({ fraction: from + span * part, cells });
    };
  }

  private *round(mesh: Mesh, share: number): Interruptible<Round> {
    const { workspace, question } = this;
    workspace.top = this.meshAddress;
    const eigenproblem = yield* Eigenproblem.on(workspace, question, mesh, this.stage(share / 4, mesh));
    const witness = eigenproblem.thresholds.length
      ? yield* Eigenproblem.on(workspace, question, mesh.halved())
      : undefined;
    const horizons = horizonsOf(eigenproblem);
    const horizon =
      horizons[question.problem.tolerance ? Math.min(this.horizon, horizons.length - 1) : horizons.length - 1];
    const count = question.count + (question.problem.tolerance && !witness ? SPARE : 0);
    const listing = yield* listModes(eigenproblem, {
      count,
      near: question.near,
      horizon,
      witness,
      report: this.stage((3 * share) / 4, mesh),
    });
    const largest = Math.max(0, ...listing.pairs.slice(0, question.count).map(({ value }) => abs(value)));
    return { ...listing, eigenproblem, witness, size: largest || eigenproblem.scale };
  }

  private *growthOf(round: Round): Interruptible<Growth> {
    const { eigenproblem, pairs } = round;
    const { isPaired, near } = this.question;
    const zeros =
      isPaired && near
        ? (yield* listModes(eigenproblem, { count: 1, near: null, horizon: eigenproblem.scale })).pairs
        : [];
    const nearZero = 2 * Math.max(0, ...[...pairs, ...zeros].map(({ splitting }) => splitting));
    return yield* findGrowth(eigenproblem, { ...round, pairs: [...pairs, ...zeros] }, nearZero);
  }

  /** The errors of the listed frequencies, and last that of the fastest growth. The memory of the round is lost. */
  private *errorsOf({ eigenproblem, pairs, witness }: Round, fastest: Eigenpair | null): Interruptible<number[]> {
    const listed = pairs.slice(0, this.question.count);
    const finer = witness ? null : yield* this.round(eigenproblem.mesh.halved(), 0.9);
    const unmatched = [...(finer?.pairs ?? [])];
    // A level that either mesh has skipped shows in the ranks.
    const errorOf = ({ value, rank, moved }: Listed, n: number): number => {
      if (!finer) return moved ?? 0;
      const distances = unmatched.map((other) => distance(other.value, value));
      const nearest = Math.min(...distances);
      unmatched.splice(distances.indexOf(nearest), 1);
      return Math.max(nearest, Math.abs((finer.pairs[n]?.rank ?? Infinity) - rank));
    };
    const other = witness ?? (finer as Round).eigenproblem;
    const ofGrowth = fastest ? yield* other.distanceTo(fastest.value, 0.01 * fastest.value.im) : 0;
    return [...listed.map(errorOf), ofGrowth];
  }

  private *findings(round: Round, growth: Growth): Interruptible<Findings> {
    const { eigenproblem, size, hasStalled } = round;
    const pairs = round.pairs.slice(0, this.question.count);
    const shapes = shapesOf(eigenproblem, pairs);
    const states = this.question.isLinear ? null : eigenproblem.state.solutions();
    const horizon = horizonsOf(eigenproblem).at(-1) as number;
    const errors = this.question.verify ? yield* this.errorsOf(round, growth.fastest) : null;
    return { eigenproblem, pairs, shapes, states, growth, errors, size, hasStalled, horizon };
  }

  private split(tree: CellTree, indicators: readonly number[]): CellTree {
    return split(tree, indicators, this.question.problem.mesh);
  }

  private indicatorsOf({ eigenproblem, pairs, order, size }: Round, aim: number, heedsModes: boolean): number[] {
    const { count } = this.question;
    const horizons = horizonsOf(eigenproblem);
    const limit = pairs[count - 1]?.rank ?? horizons[Math.min(this.horizon, horizons.length - 1)];
    const demands = pairs
      .slice(0, heedsModes ? count + SPARE : 0)
      .map((pair, n): Demand => ({ pair, shape: n < count ? aim ** SHAPE_POWER : Infinity, frequency: aim * size }));
    const ofWaves = indicatorsOfWaves(eigenproblem, order, limit);
    return indicatorsFor(eigenproblem, demands).map((own, cell) => Math.max(own, ofWaves[cell]));
  }

  private *settled(first: CellTree, aim: number): Interruptible<{ tree: CellTree; round: Round; growth: Growth }> {
    let [least, setbacks] = [Infinity, 0];
    const lowest: number[] = [];
    for (let tree = first; ; ) {
      const round = yield* this.round(tree.mesh, 0.12);
      const { eigenproblem, pairs, size } = round;
      lowest.push(pairs[0]?.rank ?? 0);
      checkBounded(this.question, lowest);
      const worst = Math.max(0, ...pairs.slice(0, this.question.count).map(({ losses }) => sum(losses)));
      if (worst > least / 2 && worst > 1e-6) setbacks++;
      least = Math.min(least, worst);
      let finer = this.split(tree, this.indicatorsOf(round, aim, setbacks < MOST_SETBACKS));
      if (finer === tree && pairs.length < this.question.count && this.horizon + 1 < horizonsOf(eigenproblem).length) {
        this.horizon++;
        finer = this.split(tree, this.indicatorsOf(round, aim, false));
      } else if (finer === tree) {
        const growth = yield* this.growthOf(round);
        const demands =
          growth.fastest && setbacks++ < MOST_SETBACKS
            ? [{ pair: growth.fastest, shape: Infinity, frequency: aim * size }]
            : [];
        finer = this.split(tree, indicatorsFor(eigenproblem, demands));
        if (finer === tree) return { tree, round, growth };
      }
      tree = finer;
    }
  }

  private *refinedFindings(first: CellTree, tolerance: number): Interruptible<Findings> {
    const worstOf = ({ errors, size }: Findings): number => Math.max(0, ...(errors ?? [])) / size;
    let best: Findings | undefined;
    for (let attempt = 0, start = first; ; attempt++) {
      const { tree, round, growth } = yield* this.settled(start, tolerance / ATTEMPTS.tightening ** attempt);
      const findings = yield* this.findings(round, growth);
      if (best && worstOf(findings) > worstOf(best) / 2) return worstOf(findings) < worstOf(best) ? findings : best;
      best = findings;
      if (worstOf(best) <= tolerance || attempt + 1 === ATTEMPTS.most) return best;
      // What the losses do not show, such as an error in a field that follows, is met by halving every cell.
      start = this.split(
        tree,
        tree.levels.map(() => 2),
      );
      if (start === tree) return best;
    }
  }

  *result(): Interruptible<ModesResult> {
    const { workspace, question } = this;
    const { tolerance, mesh } = question.problem;
    const tree = yield* firstTree(workspace, question);
    if (tree && tolerance) return resultOf(yield* this.refinedFindings(tree, tolerance));
    const round = yield* this.round(buildMesh(mesh), question.verify ? 0.35 : 0.9);
    return resultOf(yield* this.findings(round, yield* this.growthOf(round)));
  }
}
