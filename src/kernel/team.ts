/** The threads of one run. The calling thread takes the first range, and a helper each of the others. */
import { messageOf, UwdgError } from "../errors.ts";
import { type HelperThread, platform } from "../platform.ts";
import { HELPER_SOURCE } from "./generated/embedded.ts";
import type { Assignment } from "./helper.ts";
import { type Commands, instantiateRange, type RangeExports, type StepperModules } from "./instance.ts";
import type { Layout } from "./layout.ts";
import { functionCaller } from "./program.ts";
import { BrokenBarrier, Rendezvous } from "./rendezvous.ts";

/** A thread that is killed in the middle of a batch cannot say so. The wait is five seconds, and more for a large run. */
function patienceInNaps({ buffer }: WebAssembly.Memory): number {
  return 100 + buffer.byteLength / 2e6;
}

export class Team {
  readonly leader: RangeExports;
  private readonly rendezvous: Rendezvous;
  private readonly meet: () => void;
  private readonly helpers: HelperThread[] = [];

  private constructor(leader: RangeExports, rendezvous: Rendezvous, meet: () => void) {
    this.meet = meet;
    this.leader = leader;
    this.rendezvous = rendezvous;
  }

  static async start(modules: StepperModules, { memory, control, settings, programs }: Layout): Promise<Team> {
    const rendezvous = new Rendezvous(memory, control, settings.length);
    const patience = patienceInNaps(memory);
    const barrier = (): void => rendezvous.barrier(patience);
    const team = new Team(
      instantiateRange(modules, memory, settings[0], functionCaller(programs, memory), barrier),
      rendezvous,
      barrier,
    );
    try {
      for (const own of settings.slice(1)) {
        const assignment: Assignment = { modules, memory, control, settings: own };
        team.helpers.push(platform.startThread(HELPER_SOURCE, assignment, () => rendezvous.break()));
      }
      // Instantiating rewrites a kernel's static data, so nothing may run until all have done it.
      await Promise.all(team.helpers.map(({ ready }) => ready));
    } catch (cause) {
      team.dismiss();
      throw new UwdgError("threads-unavailable", `could not start a thread: ${messageOf(cause)}`, { cause });
    }
    return team;
  }

  run<Name extends keyof Commands>(name: Name, ...args: Parameters<Commands[Name]>): ReturnType<Commands[Name]> {
    const command = this.leader[name] as (...args: number[]) => ReturnType<Commands[Name]>;
    if (!this.helpers.length) return command(...args);
    try {
      this.rendezvous.post(name, args);
      this.meet();
      const result = command(...args);
      this.meet();
      return result;
    } catch (error) {
      this.dismiss();
      throw error instanceof BrokenBarrier
        ? new UwdgError("thread-lost", "a thread of this run has ended, so the run cannot go on")
        : error;
    }
  }

  dismiss(): void {
    if (this.helpers.length) this.rendezvous.break();
    for (const helper of this.helpers) helper.stop();
  }
}
