/** What differs between hosts. These are a browser's ways; the Node entry point replaces them. */

export interface HelperThread {
  /** Settles once the thread has answered its first message. */
  ready: Promise<void>;
  stop(): void;
}

/** Workers that run a study's tasks, which are plain data, as are their outcomes. */
export interface TaskPool {
  /** How many tasks may run at once. */
  size: number;
  run(task: unknown, onFraction: (fraction: number) => void): Promise<unknown>;
  close(): Promise<void>;
}

/** The field for which a data file is read. */
export interface WantedField {
  name: string;
  /** The names of all the problem's fields. */
  all: readonly string[];
  /** Whether one file is given for several fields, and so must name each. */
  sharesFile: boolean;
}

type Arrays<Name extends string> = Record<Name, ArrayLike<number>>;

export interface Platform {
  cores(): number;
  /** The bytes that a new WebAssembly memory may grow to, as far as the host limits them. */
  roomForMemory(): number;
  /** Starts a script and sends it one message. `onDeath` is called if the thread ends by itself. */
  startThread(source: string, message: unknown, onDeath: () => void): HelperThread;
  /** Of this size at most; nothing if no workers can start. */
  createPool?(size: number): Promise<TaskPool | undefined>;
  /** Reads what `initial: {file}` names. */
  readInitial?(path: string, wanted: WantedField): Promise<Arrays<"x" | "re"> | Arrays<"edges" | "coefficients">>;
  /** Decodes base64 text of raw deflate data. */
  inflate(text: string): Promise<Uint8Array<ArrayBuffer>>;
  /** Lets timers, input and painting run. */
  pause(): Promise<void>;
}

export const platform: Platform = {
  cores: () => (globalThis.crossOriginIsolated ? navigator.hardwareConcurrency : 1),

  roomForMemory: () => Infinity,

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
