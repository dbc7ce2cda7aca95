/**
 * uwdg.lock, which gives a folder to one process among all the hosts that share it. It needs only what NFS provides:
 * exclusive creation, atomic renaming, and fresh contents on opening. No two hosts' clocks are ever compared.
 */
import * as fs from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { AbortError, InputError, UwdgError } from "../errors.ts";
import { codeOf, discard, ifPresent, partialIn, stampOf, withOpenFile } from "./files.ts";
import { type Owner, ownerLine, parseOwner, stateOf } from "./lock-owner.ts";
import { roomForThreads, THREAD_OPTIONS } from "./resources.ts";

/** In milliseconds. */
export const LOCK_TIMES = {
  beat: 1000,
  look: 100,
  /** An owner that has been silent for this long is dead. */
  silence: 15_000,
  /** However old a lock looks, a few beats are awaited, since its date may be wrong. */
  leastWatch: 3000,
};
/** A lock of one line has no heartbeat. Its owner's signs of life are these files, and it writes a checkpoint every minute. */
const WITHOUT_HEARTBEAT = { signs: ["checkpoint.bin", "snapshots.bin", "sweep-rows"], silence: 65_000 };
const MAX_ATTEMPTS = 50;
/** An owner on this host that has just been killed may take a moment to end. */
const DYING_LOOKS = 3;

export interface Session {
  signal: AbortSignal;
  notify(message: string): void;
}

export function conflict(reason: string): InputError {
  return new InputError("--out", reason, "output-conflict");
}

function readLock(file: string): string | undefined {
  return ifPresent(() => fs.readFileSync(file, "utf8"));
}

function nameOf(owner: Owner | undefined): string {
  return owner ? `process ${owner.pid} on ${owner.host}` : "another process";
}

/** Changes the lock's second line, if the first is still `line`. Its text runs in a thread, so it uses nothing else. */
function beat({ openSync, readFileSync, writeSync, closeSync }: typeof fs, file: string, line: string): void {
  try {
    const descriptor = openSync(file, "r+");
    try {
      if (readFileSync(descriptor, "utf8").startsWith(line))
        writeSync(descriptor, `${Math.random().toFixed(12).slice(2)}\n`, line.length);
    } finally {
      closeSync(descriptor);
    }
  } catch {
    // The next beat tries again, and the main thread notices a lock that is lost.
  }
}

const HEARTBEAT = `
const { workerData: [period, file, line] } = require("node:worker_threads");
setInterval(${beat}, period, require("node:fs"), file, line);
`;

/** A lock, for a thread that may have to give it back in its holder's place. */
export interface HeldLock {
  file: string;
  line: string;
}

export function giveBack({ file, line }: HeldLock): void {
  if (readLock(file)?.startsWith(line)) discard(file);
}

export class FolderLock {
  private readonly folder: string;
  private readonly file: string;
  private readonly line = ownerLine();
  private readonly session: Session;
  private readonly loss = new AbortController();
  private thread: Worker | undefined;
  private timer: NodeJS.Timeout | undefined;

  private constructor(folder: string, session: Session) {
    this.folder = folder;
    this.file = join(folder, "uwdg.lock");
    this.session = session;
  }

  static async take(folder: string, session: Session): Promise<FolderLock> {
    const lock = new FolderLock(folder, session);
    await lock.acquire(lock.file);
    lock.keepAlive();
    process.on("exit", lock.release);
    return lock;
  }

  get held(): HeldLock {
    return { file: this.file, line: this.line };
  }

  /** Aborted, with the error of `check`, soon after the lock is lost. */
  get lost(): AbortSignal {
    return this.loss.signal;
  }

  /** To be called before each change to the folder: this process may have been suspended, and taken for dead. */
  check(): void {
    if (!this.lost.aborted) {
      const text = readLock(this.file);
      if (text?.startsWith(this.line)) return;
      const how = text === undefined ? "it was removed" : `${nameOf(parseOwner(text))} has taken it`;
      this.loss.abort(new UwdgError("lock-lost", `stopped, having lost the lock on ${this.folder}: ${how}`));
    }
    throw this.lost.reason;
  }

  private create(file: string): boolean {
    try {
      withOpenFile(file, "wx", (descriptor) => {
        try {
          fs.writeFileSync(descriptor, this.line);
        } catch (error) {
          discard(file);
          throw error;
        }
      });
      return true;
    } catch (error) {
      if (codeOf(error) === "EEXIST") return false;
      throw error;
    }
  }

  private async acquire(file: string): Promise<void> {
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      if (this.create(file)) return;
      const text = readLock(file);
      if (text !== undefined && (await this.isAbandoned(file, text)) && (await this.replace(file, text))) return;
      await this.pause();
    }
    throw conflict(`cannot take the lock ${file}; if no uwdg is writing to ${this.folder}, delete it`);
  }

  /** Of several that find the same dead lock, only the holder of a second lock may replace it, and does so with that. */
  private async replace(file: string, dead: string): Promise<boolean> {
    const next = `${file}.next`;
    await this.acquire(next);
    if (readLock(file) === dead) ifPresent(() => fs.renameSync(next, file));
    else discard(next);
    return readLock(file) === this.line;
  }

  /** False if the lock has been given back meanwhile. A live owner is a conflict. */
  private async isAbandoned(file: string, text: string): Promise<boolean> {
    const owner = parseOwner(text);
    for (let look = 0; look < DYING_LOOKS && owner && stateOf(owner) === "alive"; look++) await this.pause();
    const state = owner && stateOf(owner);
    if (state === "dead" || (state !== "alive" && (await this.staysSilent(file, text, owner)))) return true;
    const latest = readLock(file);
    if (latest === undefined) return false;
    throw conflict(`${nameOf(parseOwner(latest))} is writing to ${this.folder}; choose another folder, or end it`);
  }

  private async staysSilent(file: string, text: string, owner: Owner | undefined): Promise<boolean> {
    const { signs, silence } =
      owner && !owner.token ? WITHOUT_HEARTBEAT : { signs: [], silence: owner ? LOCK_TIMES.silence : 0 };
    const others = signs.map((name) => join(this.folder, name));
    const stamps = others.map(stampOf).join();
    const watch = Math.max(LOCK_TIMES.leastWatch, silence - this.ageOf([file, ...others]));
    // Looks are counted rather than timed, so that a stall of this process or of the server is not taken for silence.
    for (let waited = 0; waited < watch; waited += LOCK_TIMES.look) {
      if (waited === 2 * LOCK_TIMES.beat)
        this.session.notify(
          `${nameOf(owner)} holds the lock but is silent; waiting ${Math.ceil((watch - waited) / 1000)} s more`,
        );
      await this.pause();
      if (readLock(file) !== text || others.map(stampOf).join() !== stamps) return false;
    }
    return true;
  }

  /** Milliseconds since the last write, by the file server's clock, which is read from a new file. */
  private ageOf(files: readonly string[]): number {
    const probe = partialIn(this.folder);
    const now = withOpenFile(probe, "wx", (descriptor) => fs.fstatSync(descriptor).mtimeMs);
    discard(probe);
    const written = Math.max(...files.map((file) => ifPresent(() => fs.statSync(file).mtimeMs) ?? 0));
    return Math.max(0, now - written);
  }

  private async pause(): Promise<void> {
    await setTimeout(LOCK_TIMES.look);
    if (this.session.signal.aborted) throw new AbortError(this.session.signal);
  }

  isHeld(): boolean {
    try {
      this.check();
      return true;
    } catch {
      return false;
    }
  }

  /** A thread beats through long steps and set-ups. Where none can be started, the timer's beats must do. */
  private keepAlive(): void {
    const { file, line } = this;
    this.timer = setInterval(() => this.isHeld() && beat(fs, file, line), LOCK_TIMES.beat).unref();
    if (roomForThreads() < 1) return;
    try {
      this.thread = new Worker(HEARTBEAT, { ...THREAD_OPTIONS, eval: true, workerData: [LOCK_TIMES.beat, file, line] });
      this.thread.on("error", () => {}).unref();
    } catch {
      // A limit on threads or memory.
    }
  }

  readonly release = (): void => {
    process.off("exit", this.release);
    clearInterval(this.timer);
    this.thread?.terminate();
    if (this.isHeld()) discard(this.file);
  };
}
