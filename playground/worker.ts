/** The page's only contact with the library, off its main thread. */
import { expose } from "comlink";
import {
  AbortError,
  analyzeFlux,
  converge,
  type FluxAnalysis,
  InputError,
  type Problem,
  type Row,
  type Snapshot,
  type Solution,
  type SolveResult,
  solve,
} from "uwdg";
import { solutionCsv, solutionNpz } from "uwdg/formats";
import { accuracyInWords } from "../src/formats/accuracy.ts";
import { unionOfEdges } from "../src/space/common-mesh.ts";
import { type Frame, frameOf } from "./frames.ts";

interface Outcome {
  text: string;
  warnings?: string[];
}

/** How a job ended, unless another replaced it. `path` is the key at fault. */
export type Ending =
  ({ kind: "done" } & Outcome) | { kind: "failed"; text: string; path?: string } | { kind: "replaced" };

const KEEP_EVERY = 4;
const KEPT_BYTES = 2 ** 26;

let current = new AbortController();
let kept: Solution[] = [];
let keptEdges: Float64Array;
let latest: Solution | undefined;

/** Starts a job in place of the one that is running. */
async function replaceJob(job: (signal: AbortSignal) => Promise<Outcome>): Promise<Ending> {
  current.abort();
  current = new AbortController();
  try {
    return { kind: "done", ...(await job(current.signal)) };
  } catch (error) {
    if (error instanceof AbortError) return { kind: "replaced" };
    if (error instanceof InputError) return { kind: "failed", text: error.reason, path: error.path };
    return { kind: "failed", text: (error as Error).message };
  }
}

/** For the npz, which puts every snapshot on the union of their meshes. */
function keep(solution: Solution): void {
  const edges = unionOfEdges(keptEdges, solution.edges);
  if (kept.length * edges.length * 16 * (solution.degree + 1) > KEPT_BYTES) return;
  kept.push(solution);
  keptEdges = edges;
}

function summaryOf(result: SolveResult): string {
  const { steps, seconds, cells, stationary, error, verified } = result;
  const mesh = cells.min < cells.max ? ` on ${cells.min} to ${cells.max} cells` : "";
  const work = `${steps.toLocaleString("en")} steps${mesh} in ${seconds.stepping.toPrecision(2)} s of computing`;
  return [
    steps ? `Done: ${work}.` : "Done.",
    stationary && `The stationary state has μ = ${Number(stationary.mu.toPrecision(10))}.`,
    error && `The L2 error is ${error.l2.toExponential(2)}.`,
    (!error || verified !== null) && accuracyInWords(result, "Give a tolerance to have it checked."),
  ]
    .filter(Boolean)
    .join(" ");
}

const api = {
  /** Solves the problem, and waits at each snapshot until the page has taken its frame. */
  play(problem: Problem, onFrame: (frame: Frame) => Promise<void>): Promise<Ending> {
    let frame: Frame | undefined;
    return replaceJob(async (signal) => {
      async function onSnapshot(snapshot: Snapshot): Promise<void> {
        frame = await frameOf(problem, snapshot, snapshot.attempt === frame?.attempt ? frame : undefined);
        if (signal.aborted) return;
        await onFrame(frame);
        if (signal.aborted) return;
        latest = snapshot.solution;
        if (frame.index === 0) [kept, keptEdges] = [[], latest.edges];
        if (frame.index % KEEP_EVERY === 0) keep(latest);
      }
      const result = await solve(problem, { signal, onSnapshot, threads: 1, verify: problem.tolerance !== undefined });
      return { text: summaryOf(result), warnings: result.warnings.map(({ message }) => message) };
    });
  },

  sweep(problem: Problem, cells: string[], degree: string[], onRows: (rows: Row[]) => void): Promise<Ending> {
    return replaceJob(async (signal) => {
      const { rows, reference } = await converge(problem, {
        cells,
        degree,
        signal,
        onRows: (soFar) => void onRows(soFar),
      });
      await onRows(rows);
      const text =
        reference === "exact"
          ? "Errors are against the exact solution."
          : "With no exact solution, the table shows the difference to the next finer run.";
      return { text };
    });
  },

  stop(): void {
    current.abort();
  },

  /** Null where the problem is at fault, which `play` reports. */
  analyze({ domain, parameters, flux: given, degree, cells, dispersion, tolerance }: Problem): FluxAnalysis | null {
    const flux = given ?? (tolerance === undefined ? undefined : "ipdg");
    try {
      return analyzeFlux({ domain, parameters, flux, degree, cells, dispersion });
    } catch (error) {
      if (error instanceof InputError) return null;
      throw error;
    }
  },

  csv: (): string | undefined => latest && solutionCsv(latest),
  npz: async (): Promise<Uint8Array | undefined> => latest && solutionNpz([...new Set([...kept, latest])]),
};

export type Engine = typeof api;

expose(api);
