/** How the threads of one run meet: a barrier and a command, in a block of their shared memory. */
import type { Commands } from "./instance.ts";

export const CONTROL_BYTES = 256;

const COMMANDS = [
  "advance",
  "applyOperator",
  "product",
  "combine",
  "integrate",
  "swapSlots",
] as const satisfies (keyof Commands)[];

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
  private readonly threads: number;

  constructor({ buffer }: WebAssembly.Memory, control: number, threads: number) {
    this.flags = new Int32Array(buffer, control, 32);
    this.command = new Float64Array(buffer, control + 128, 8);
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
    if (Atomics.load(flags, BROKEN)) throw new BrokenBarrier();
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

  /** Makes every present and future barrier throw. */
  break(): void {
    Atomics.store(this.flags, BROKEN, 1);
    this.release();
  }

  post(name: keyof Commands, args: readonly number[]): void {
    this.command[0] = COMMANDS.indexOf(name);
    this.command.set(args, 1);
  }

  obey(range: Commands): void {
    const [name, ...args] = this.command;
    (range[COMMANDS[name]] as (...args: number[]) => unknown)(...args);
  }
}
