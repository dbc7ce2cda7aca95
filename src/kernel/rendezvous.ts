/** How the threads of one run meet: a barrier and a command, in a block of their shared memory. */
import type { Commands, Core } from "./instance.ts";

/** The flags, the command, and why a thread broke the barrier, in UTF-16. */
export const CONTROL_BYTES = 768;

const COMMANDS = [
  "applyExplicit",
  "applyOperator",
  "attemptCollocation",
  "attemptImex",
  "combine",
  "factor",
  "guessStages",
  "increment",
  "integrate",
  "measureResolution",
  "mix",
  "product",
  "runRound",
  "runTasks",
  "sortCells",
  "tabulate",
] as const satisfies (keyof Commands)[];

export type CommandName = (typeof COMMANDS)[number];

const ARRIVED = 0;
const GENERATION = 16;
const BROKEN = 17;

/** Threads reach a barrier within microseconds of each other, far sooner than a sleeping one wakes. */
const SPINS = 20_000;
const NAP_MILLISECONDS = 50;

export class BrokenBarrier extends Error {}

export class Rendezvous {
  private readonly flags: Int32Array;
  private readonly command: Float64Array;
  private readonly reason: Uint16Array;
  private readonly threads: number;
  private readonly memory: WebAssembly.Memory;
  private knownBytes = 0;

  constructor(memory: WebAssembly.Memory, control: number, threads: number) {
    const { buffer } = memory;
    this.memory = memory;
    this.flags = new Int32Array(buffer, control, 32);
    this.command = new Float64Array(buffer, control + 128, 10);
    this.reason = new Uint16Array(buffer, control + 256, 256);
    this.threads = threads;
  }

  /** Waits for all threads. Patience is counted in naps, not by the clock, so a suspended machine does not exhaust it. */
  barrier(patienceInNaps = Infinity): void {
    const { flags } = this;
    const generation = Atomics.load(flags, GENERATION);
    if (Atomics.add(flags, ARRIVED, 1) === this.threads - 1) {
      Atomics.store(flags, ARRIVED, 0);
      this.release();
    }
    for (let tries = 0; Atomics.load(flags, GENERATION) === generation && !Atomics.load(flags, BROKEN); tries++) {
      if (tries > SPINS + patienceInNaps) this.break();
      else if (tries > SPINS) this.nap(generation);
    }
    if (Atomics.load(flags, BROKEN)) throw new BrokenBarrier(String.fromCharCode(...this.reason.filter(Boolean)));
  }

  private nap(generation: number): void {
    if (typeof document === "undefined") {
      Atomics.wait(this.flags, GENERATION, generation, NAP_MILLISECONDS);
      return;
    }
    // A page's own thread may not sleep.
    const end = performance.now() + NAP_MILLISECONDS;
    while (Atomics.load(this.flags, GENERATION) === generation && performance.now() < end);
  }

  private release(): void {
    Atomics.add(this.flags, GENERATION, 1);
    Atomics.notify(this.flags, GENERATION);
  }

  /** Makes every present and future barrier throw, with the first reason as its message. */
  break(reason = ""): void {
    if (!Atomics.load(this.flags, BROKEN))
      this.reason.set(Array.from(reason.slice(0, this.reason.length), (character) => character.charCodeAt(0)));
    Atomics.store(this.flags, BROKEN, 1);
    this.release();
  }

  /** `bytes` is the memory's size. */
  post(name: CommandName, args: readonly number[], bytes: number): void {
    this.command[0] = bytes;
    this.command[1] = COMMANDS.indexOf(name);
    this.command.set(args, 2);
  }

  obey(core: Core, range: number): void {
    const [bytes, name, offset, ...args] = this.command;
    // A thread learns late that another has grown the memory, unless it asks.
    if (bytes !== this.knownBytes) this.memory.grow(0);
    this.knownBytes = bytes;
    (core[COMMANDS[name]] as (...args: number[]) => unknown)(range + offset, ...args);
  }
}
