/** Each piece of work has a worker to itself. Ending that stops any computation at once, and nothing more is heard of it. */
import { expose, type Remote, releaseProxy, transfer, wrap } from "comlink";
import type { Fault } from "./outcome.ts";
import type { Engine } from "./worker.ts";

export class Job {
  private readonly worker = new Worker("worker.js", { type: "module" });
  readonly engine: Remote<Engine> = wrap<Engine>(this.worker);
  hasEnded = false;
  private readonly ports: MessagePort[] = [];

  /** For the worker to call. Comlink's own proxy would keep its port open, and the whole run in memory, for ever. */
  callback(listener: (...args: never[]) => unknown): MessagePort {
    const { port1, port2 } = new MessageChannel();
    expose(listener, port1);
    this.ports.push(port1);
    return transfer(port2, [port2]);
  }

  /** It never settles once the job has been ended. */
  outcome<Outcome>(work: Promise<Outcome> | Promise<Fault>): Promise<Outcome | Fault> {
    return new Promise((resolve) => {
      const settle = (outcome: Outcome | Fault): unknown => this.hasEnded || resolve(outcome);
      this.worker.onerror = ({ message }) => settle({ fault: message ?? "the solver could not be loaded" });
      work.then(settle, (error: Error) => settle({ fault: error.message }));
    });
  }

  end(): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    // Comlink holds on to the worker until then.
    this.engine[releaseProxy]();
    this.worker.terminate();
    for (const port of this.ports) port.close();
  }
}
