/** A panel that runs on request, on a worker of its own so that the animation goes on. Its ids begin with its name. */
import type { Problem } from "uwdg";
import { Job } from "./job.ts";
import type { Fault, Outcome } from "./outcome.ts";
import { byId, showFailure, showStatus, showWarnings } from "./page.ts";

export abstract class Study<Ending extends Outcome> {
  protected problem!: Problem;
  private job: Job | undefined;

  constructor(
    private readonly name: string,
    private readonly words: { idle: string; running: string },
  ) {
    byId(name).addEventListener("submit", (event) => {
      event.preventDefault();
      void this.run();
    });
    byId(`${name}-stop`).addEventListener("click", () => this.job && this.end("Stopped."));
  }

  reset(problem: Problem): void {
    this.problem = problem;
    this.end(this.words.idle);
  }

  protected abstract start(job: Job): Promise<Ending> | Promise<Fault>;

  /** Without an ending, it withdraws whatever it showed. */
  protected abstract show(ending?: Ending): void;

  /** Only a finished study leaves anything behind. */
  private end(status: string, ending?: Ending): void {
    this.job?.end();
    this.job = undefined;
    byId(`${this.name}-stop`).ariaDisabled = "true";
    showStatus(`${this.name}-status`, status, ending?.tone);
    showWarnings(`${this.name}-warnings`, ending?.warnings);
    this.show(ending);
  }

  private async run(): Promise<void> {
    this.end(this.words.running);
    this.job = new Job();
    byId(`${this.name}-stop`).ariaDisabled = "false";
    const ending = await this.job.outcome(this.start(this.job));
    if (!("fault" in ending)) return this.end(ending.text, ending);
    this.end("");
    showFailure(`${this.name}-status`, ending);
  }
}
