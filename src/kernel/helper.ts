/** The script of a helper thread, which works on one range of cells. The build bundles it and embeds it as text. */
import { instantiateRange, type RangeSettings, type StepperModules } from "./instance.ts";
import { Rendezvous } from "./rendezvous.ts";

export interface Assignment {
  modules: StepperModules;
  memory: WebAssembly.Memory;
  control: number;
  settings: RangeSettings;
}

function work({ modules, memory, control, settings }: Assignment): void {
  const rendezvous = new Rendezvous(memory, control, Number(settings.rangeCount));
  const barrier = (): void => rendezvous.barrier();
  try {
    const range = instantiateRange(modules, memory, settings, () => {}, barrier);
    postMessage("");
    for (;;) {
      barrier();
      rendezvous.obey(range);
      barrier();
    }
  } catch (error) {
    rendezvous.break();
    postMessage(String(error));
  }
}

globalThis.onmessage = ({ data }): void => work(data);
