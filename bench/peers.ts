/** Builds and runs the programs in bench/peers. One that cannot be built is skipped, with the way to install it. */
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { resolve } from "node:path";

export interface Timing {
  seconds: number;
  error: number;
}

export type Peer = (...args: (number | string)[]) => Timing;

export const FOLDER = resolve("build/peers");
const OPTIMISE = ["-O3", "-march=native", "-fcx-limited-range"];

function run(command: string, args: string[]): string {
  mkdirSync(FOLDER, { recursive: true });
  const env = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };
  return execFileSync(command, args, { cwd: FOLDER, env, encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] });
}

function source(file: string): string {
  return resolve("bench/peers", file);
}

function printingJson(command: string, ...leading: string[]): Peer {
  return (...args) => {
    const { seconds, rmsError, l2Error } = JSON.parse(run(command, [...leading, ...args.map(String)]));
    return { seconds, error: rmsError ?? l2Error };
  };
}

/** The doubles that a peer writes to the file that its last argument names. */
export function numbersFrom(peer: Peer, ...args: Parameters<Peer>): Float64Array {
  const file = resolve(FOLDER, `numbers-${process.pid}`);
  peer(...args, file);
  const bytes = new Uint8Array(readFileSync(file));
  rmSync(file);
  return new Float64Array(bytes.buffer);
}

function optional(name: string, packages: string, prepare: () => Peer): () => Peer | null {
  let peer: Peer | null | undefined;
  return () => {
    try {
      peer = peer === undefined ? prepare() : peer;
    } catch {
      console.log(`  ${name} is skipped. To have it: apt-get install ${packages}`);
      peer = null;
    }
    return peer;
  };
}

export const eigen = optional("Eigen", "g++ libeigen3-dev", () => {
  run("g++", [...OPTIMISE, "-DNDEBUG", "-DDEGREE=3", "-I/usr/include/eigen3", source("eigen_uwdg.cpp"), "-o", "eigen"]);
  return printingJson("./eigen");
});

function onScipy(name: string, file: string, ...leading: string[]): () => Peer | null {
  return optional(name, "python3-scipy", () => {
    const python = process.env.PYTHON ?? "/usr/bin/python3";
    run(python, ["-c", "import scipy"]);
    return printingJson(python, source(file), ...leading);
  });
}

function onFftw(name: string, program: string): () => Peer | null {
  return optional(name, "g++ libfftw3-dev", () => {
    run("g++", [...OPTIMISE, "-ffast-math", source(`${program}.cpp`), "-lfftw3", "-o", program]);
    return printingJson(`./${program}`);
  });
}

export const scipy = onScipy("SciPy", "scipy_uwdg.py", "3");
export const splitStep = onFftw("Split-step", "split_step");
export const interactionPicture = onFftw("The interaction picture", "interaction_picture");
export const everydayCpp = onFftw("Fourier in C++", "everyday");
export const everydayNumpy = onScipy("Fourier in NumPy", "everyday.py");
export const levelsScipy = onScipy("SciPy's eigh", "levels.py");
export const supercontinuumNumpy = onScipy("The interaction picture in NumPy", "supercontinuum.py");

/** Its own clock counts hundredths of a second, so this times the whole process. */
export const xmds = optional("XMDS2", "xmds2", () => {
  mkdirSync(FOLDER, { recursive: true });
  copyFileSync(source("soliton.xmds"), `${FOLDER}/soliton.xmds`);
  run("xmds2", ["soliton.xmds"]);
  run("./soliton", []);
  return () => {
    const start = performance.now();
    const output = run("./soliton", []);
    return { seconds: (performance.now() - start) / 1000, error: Number(/l2Error (\S+)/.exec(output)?.[1]) };
  };
});
