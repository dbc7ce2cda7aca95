/** The script of a helper thread, which works on one range of cells. The build bundles it and embeds it as text. */
import { instantiate, type Modules } from "./instance.ts";
import { Rendezvous } from "./rendezvous.ts";

export interface Assignment {
  modules: Modules;
  memory: WebAssembly.Memory;
  threads: number;
  /** The addresses of the rendezvous and of this thread's range. */
  control: number;
  range: number;
}

function work({ modules, memory, threads, control, range }: Assignment): void {
  const rendezvous = new Rendezvous(memory, control, threads);
  const barrier = (): void => rendezvous.barrier();
  try {
    const core = instantiate(modules, memory, { callFunction: () => {}, barrier });
    postMessage("");
    for (;;) {
      barrier();
      rendezvous.obey(core, range);
      barrier();
    }
  } catch (error) {
    rendezvous.break(String(error));
    postMessage(String(error));
  }
}

globalThis.onmessage = ({ data }): void => work(data);
