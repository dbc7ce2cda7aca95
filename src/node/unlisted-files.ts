/** Which files of a folder without a ledger are uwdg's. Only the first release kept none, so this list is closed. */
import { readSync } from "node:fs";
import { join } from "node:path";
import { withOpenFile } from "./files.ts";

const DOCUMENT = /^\{\n {2}"format": 1,\n {2}"version": "/;
const SOLUTION = /^x,re,im,abs\n/;
/** A zip that was written as a stream, and whose first array is t. */
const ARRAYS = /^PK.{2}-\0.{24}t\.npy/s;
const PLOT = /^<svg color="black" xmlns="[^"]+" viewBox="0 0 720 \d+"[^>]* class="plot-/;
const REPORT =
  /^<!doctype html>\n<html lang="en">\n.*<style>\nbody \{ font: 16px\/1\.5 system-ui, sans-serif; color: #1c2330;/s;

interface Command {
  /** How the files start that show that the command has run here. */
  proofs: Record<string, RegExp>;
  /** How its other files start. */
  results: Record<string, RegExp>;
  /** These are uwdg's even if they are damaged. */
  state: string[];
}

const COMMANDS: Command[] = [
  {
    proofs: {
      "checkpoint.bin": /^UWDGCKPT/,
      "snapshots.bin": /^UWDGSNAP/,
      "summary.json": DOCUMENT,
      "failure.json": DOCUMENT,
    },
    results: {
      "solution.csv": SOLUTION,
      "solution.npz": ARRAYS,
      "invariants.csv": /^t,mass,momentum,energy\n/,
      "profiles.svg": PLOT,
      "map.svg": PLOT,
      "invariants.svg": PLOT,
      "report.html": REPORT,
      "last-good.csv": SOLUTION,
      "last-good.npz": ARRAYS,
    },
    state: ["checkpoint.bin", "snapshots.bin"],
  },
  {
    proofs: { "sweep.json": /^\{\n {2}"format": \d+,\n {2}"identity": /, "convergence.json": DOCUMENT },
    results: {
      "convergence.csv": /^(.*,)?degree,cells,step,l1,l1_order,/,
      "convergence.md": /^\|.* degree \| +cells \|/,
      "convergence.tex": /^\\begin\{tabular\}\{[lr]+\}\n\\hline\n.*degree & +cells &/,
      "convergence.svg": PLOT,
      "report.html": REPORT,
    },
    state: ["sweep.json"],
  },
  {
    proofs: { "paper.json": DOCUMENT },
    results: {
      "paper.csv": /^table,degree,cells,computed_l1,/,
      "norm-decay.svg": PLOT,
      "double-soliton-profiles.svg": PLOT,
      "double-soliton-map.svg": PLOT,
      "report.html": REPORT,
    },
    state: [],
  },
];

function startOf(file: string): string {
  const bytes = Buffer.alloc(16384);
  try {
    return bytes.toString(
      "latin1",
      0,
      withOpenFile(file, "r", (descriptor) => readSync(descriptor, bytes)),
    );
  } catch {
    return "";
  }
}

export function unlistedFiles(folder: string): { state: string[]; results: string[] } {
  const matching = (starts: Record<string, RegExp>): string[] =>
    Object.keys(starts).filter((name) => starts[name].test(startOf(join(folder, name))));
  const commands = COMMANDS.filter(({ proofs }) => matching(proofs).length);
  const state = commands.flatMap((command) => command.state);
  const written = commands.flatMap(({ proofs, results }) => matching({ ...proofs, ...results }));
  return { state, results: written.filter((name) => !state.includes(name)) };
}
