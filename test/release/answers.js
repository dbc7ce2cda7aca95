/** How a build is asked, and what is pinned of its answer. */
import { execFile } from "node:child_process";
import { unzipSync } from "fflate";

/** Wording, timing, bookkeeping and estimates are free to change. */
const UNPINNED = ["seconds", "factorisations", "message", "reason", "note", "version", "resolution"];

export function asRecorded(result) {
  const text = JSON.stringify(result, (key, value) =>
    UNPINNED.includes(key) ? undefined : ArrayBuffer.isView(value) ? [...value] : value,
  );
  return JSON.parse(text);
}

/** A few values stand for all the coefficients, since the invariants and errors depend on every one. */
export function outline(solution) {
  const { time, degree, edges, coefficients } = solution;
  const x = [0.137, 0.519, 0.803].map((share) => edges[0] + share * (edges.at(-1) - edges[0]));
  const { re, im } = solution.sample(x);
  return { time, degree, sizes: [edges.length, coefficients.length], edge: edges[1], re, im };
}

export function outlined({ fields = {}, ...result }) {
  const each = Object.entries(fields).map(([name, field]) => [name, { ...field, solution: outline(field.solution) }]);
  return { ...result, solution: outline(result.solution), fields: Object.fromEntries(each) };
}

export async function solved({ solve }, problem, options) {
  const snapshots = [];
  const onSnapshot = ({ time, invariants }) => snapshots.push([time, invariants.energy]);
  return { ...outlined(await solve(problem, { onSnapshot, ...options })), snapshots };
}

/** What a run chose for itself keeps only its type. */
const CHOICES = [
  "steps",
  "rejectedSteps",
  "method",
  "cells",
  "threads",
  "projection",
  "resolution",
  "estimatedError",
  "largestNorm",
];

export function withoutSteps({ steps: _, rejectedSteps: __, method: ___, ...result }) {
  return result;
}

/** The answer without the mesh and the steps that led to it. A later release may have no cause for a warning. */
export function answerOf({ solution, warnings: _, stationary, fields, ...result }) {
  const values = Object.entries(fields).map(([name, { evolves, probes, mass }]) => [name, { evolves, probes, mass }]);
  const types = CHOICES.filter((key) => result[key] !== null).map((key) => [key, typeof result[key]]);
  return {
    ...result,
    ...Object.fromEntries(types),
    fields: Object.fromEntries(values),
    mu: stationary?.mu,
    re: solution?.re,
    im: solution?.im,
  };
}

export const PROBES = [0.4, 1.3, 2.2];

export const answered = (library, problem, options) =>
  solved(library, problem, { probes: PROBES, ...options }).then(answerOf);

export async function failure(library, work) {
  const error = await (async () => work())().then(
    () => new Error("it did not fail"),
    (thrown) => thrown,
  );
  const classes = ["UwdgError", "InputError", "NumericalError", "AbortError"];
  const { name, code, path, cause, solution } = error;
  const isA = classes.filter((each) => error instanceof library[each]);
  return { name, isA, code, path, cause, hasLastState: solution && solution.time === error.time };
}

/** The checkpoint of a run that is aborted at its second snapshot. */
async function interrupted({ solve }, problem) {
  const stop = new AbortController();
  let bytes;
  const onCheckpoint = (checkpoint) => (bytes = checkpoint);
  const onSnapshot = ({ time }) => time > 0 && stop.abort();
  await solve(problem, { signal: stop.signal, onSnapshot, onCheckpoint }).catch(() => {});
  return Buffer.from(bytes).toString("base64");
}

export function resumed(problem, digest = (result) => result, options = {}) {
  return {
    keep: (library) => interrupted(library, problem),
    run: async (library, kept) =>
      digest(await solved(library, problem, { ...options, checkpoint: Buffer.from(kept, "base64") })),
  };
}

export function csv(text) {
  const [header, ...rows] = text.trimEnd().split("\n");
  const cell = (value) => (value && Number.isFinite(Number(value)) ? Number(value) : value);
  const names = header.split(",");
  return rows.map((row) => Object.fromEntries(row.split(",").map((value, n) => [names[n], cell(value)])));
}

export function npz(bytes) {
  const array = (file) => {
    const start = 10 + file[8] + 256 * file[9];
    const header = new TextDecoder().decode(file.subarray(10, start)).trim();
    return { header, values: new Float64Array(file.slice(start).buffer) };
  };
  return Object.fromEntries(Object.entries(unzipSync(bytes)).map(([name, file]) => [name, array(file)]));
}

export function command({ cli, folder }, line) {
  return new Promise((done) =>
    execFile(process.execPath, [cli, ...line.split(" ")], { cwd: folder }, (error, stdout) =>
      done({ status: error?.code ?? 0, stdout }),
    ),
  );
}

export async function json(library, line) {
  const { status, stdout } = await command(library, `${line} --json`);
  return { status, output: JSON.parse(stdout) };
}
