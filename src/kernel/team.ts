/** The threads of one run. The calling thread takes the first range, and a helper each of the others. */
import { messageOf, UwdgError } from "../errors.ts";
import { type HelperThread, platform } from "../platform.ts";
import { HELPER_SOURCE } from "./generated/embedded.ts";
import type { Assignment } from "./helper.ts";
import { BrokenBarrier, type CommandName, Rendezvous } from "./rendezvous.ts";
import type { Workspace } from "./workspace.ts";

export class Team {
  private readonly workspace: Workspace;
  private readonly rendezvous: Rendezvous;
  private readonly helpers: HelperThread[] = [];

  private constructor(workspace: Workspace, rendezvous: Rendezvous) {
    this.workspace = workspace;
    this.rendezvous = rendezvous;
    // A thread that is killed in the middle of a batch cannot say so. The wait is five seconds, and more for a large run.
    workspace.barrier = () => rendezvous.barrier(100 + workspace.top / 2e6);
    workspace.dismiss = () => this.dismiss();
  }

  /** `control` is the address of the rendezvous. */
  static async start(workspace: Workspace, control: number, ranges: readonly { address: number }[]): Promise<Team> {
    const { modules, memory } = workspace;
    const rendezvous = new Rendezvous(memory, control, ranges.length);
    const team = new Team(workspace, rendezvous);
    try {
      for (const { address } of ranges.slice(1)) {
        const assignment: Assignment = { modules, memory, threads: ranges.length, control, range: address };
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

  /** Has the helpers run a command, while this thread does its `own` share. `args` begins with the offset of their ranges. */
  run<Result>(name: CommandName, args: readonly number[], own: () => Result): Result {
    const { workspace } = this;
    try {
      this.rendezvous.post(name, args, workspace.view.byteLength);
      workspace.barrier();
      const result = own();
      workspace.barrier();
      return result;
    } catch (error) {
      this.dismiss();
      if (!(error instanceof BrokenBarrier)) throw error;
      const reason = error.message && ` (${error.message})`;
      throw new UwdgError("thread-lost", `a thread of this run has ended${reason}, so the run cannot go on`);
    }
  }

  private dismiss(): void {
    this.rendezvous.break();
    for (const helper of this.helpers) helper.stop();
  }
}
