/** What differs between hosts. These are a browser's ways; the Node entry point replaces them. */
import type { ProblemInput } from "./problem/input.ts";
import type { Outcome, Task } from "./studies/tasks.ts";

export interface HelperThread {
  /** Settles once the thread has answered its first message. */
  ready: Promise<void>;
  stop(): void;
}

export interface TaskPool {
  run(task: Task, onFraction: (fraction: number) => void): Promise<Outcome>;
  close(): Promise<void>;
}

export interface Platform {
  cores(): number;
  /** Starts a script and sends it one message. `onDeath` is called if the thread ends by itself. */
  startThread(source: string, message: unknown, onDeath: () => void): HelperThread;
  createPool?(size: number): Promise<TaskPool>;
  /** Reads what `initial: {file}` names. */
  readInitial?(path: string): Promise<ProblemInput["initial"]>;
  /** Decodes base64 text of raw deflate data. */
  inflate(text: string): Promise<Uint8Array<ArrayBuffer>>;
  /** Lets timers, input and painting run. */
  pause(): Promise<void>;
}

export const platform: Platform = {
  cores: () => (globalThis.crossOriginIsolated ? navigator.hardwareConcurrency : 1),

  startThread(source, message, onDeath) {
    const url = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
    const worker = new Worker(url);
    const ready = new Promise<void>((resolve, reject) => {
      worker.onmessage = ({ data }) => (data ? reject(new Error(data)) : resolve());
      worker.onerror = () => {
        onDeath();
        reject(new Error("the page does not allow workers from blob: addresses"));
      };
    }).finally(() => URL.revokeObjectURL(url));
    worker.postMessage(message);
    return { ready, stop: () => worker.terminate() };
  },

  async inflate(text) {
    const packed = new Blob([Uint8Array.from(atob(text), (character) => character.charCodeAt(0))]);
    return new Uint8Array(
      await new Response(packed.stream().pipeThrough(new DecompressionStream("deflate-raw"))).arrayBuffer(),
    );
  },

  // Browsers delay nested timers by 4 ms, and in a hidden tab by a second. Messages are not delayed.
  pause: () =>
    new Promise((resolve) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => resolve(port1.close());
      port2.postMessage(null);
    }),
};
