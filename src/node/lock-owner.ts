/** The process that a lock names, and what this machine can tell of it. */
import { randomUUID } from "node:crypto";
import { readFileSync, readlinkSync } from "node:fs";
import { hostname } from "node:os";
import { codeOf } from "./files.ts";

export interface Owner {
  pid: number;
  host: string;
  /** The earliest form of a lock ends here, and has no heartbeat. */
  token?: string;
  /** The boot and the namespace within which the pid has its meaning. */
  pidSpace?: string;
  /** In clock ticks since the boot. It tells the owner from a later process with its pid. */
  started?: string;
}

const UNKNOWN = "-";
/** PF_EXITING among the flags of a process. */
const EXITING = 4;

function fromProc(path: string, read = (file: string): string => readFileSync(file, "utf8")): string | undefined {
  try {
    return read(`/proc/${path}`).trim();
  } catch {
    return undefined;
  }
}

/** The fields of /proc/PID/stat are counted from the end of the name, which may hold anything. */
function statusOf(pid: number): { started: string; hasEnded: boolean } | undefined {
  // In a container, /proc may show the pids of the host.
  const text = fromProc("self", readlinkSync) === String(process.pid) ? fromProc(`${pid}/stat`) : undefined;
  const fields = text?.slice(text.lastIndexOf(")") + 2).split(" ");
  return fields && { started: fields[19], hasEnded: "ZX".includes(fields[0]) || (Number(fields[6]) & EXITING) !== 0 };
}

function pidSpace(): string {
  return `${fromProc("sys/kernel/random/boot_id") ?? UNKNOWN}/${fromProc("self/ns/pid", readlinkSync) ?? UNKNOWN}`;
}

/** The first line of this process's lock. */
export function ownerLine(): string {
  const started = statusOf(process.pid)?.started ?? UNKNOWN;
  return `${process.pid} ${encodeURI(hostname())} ${randomUUID()} ${pidSpace()} ${started}\n`;
}

export function parseOwner(text: string): Owner | undefined {
  const [pid, host, token, pidSpace, started] = text.split("\n")[0].split(" ");
  return /^[1-9]\d{0,8}$/.test(pid) && host ? { pid: Number(pid), host, token, pidSpace, started } : undefined;
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}

/** A suspended process is alive. Where the answer is "unknown", only the heartbeat can tell. */
export function stateOf(owner: Owner): "alive" | "dead" | "unknown" {
  if (owner.host !== encodeURI(hostname()) || (owner.token && owner.pidSpace !== pidSpace())) return "unknown";
  if (owner.pid === process.pid || !exists(owner.pid)) return "dead";
  const status = statusOf(owner.pid);
  if (!status || owner.started === UNKNOWN) return "unknown";
  const isOwner = owner.token
    ? status.started === owner.started
    : /\0(solve|converge|paper)\0(.*\0)?--out[\0=]/s.test(fromProc(`${owner.pid}/cmdline`) ?? "");
  return isOwner && !status.hasEnded ? "alive" : "dead";
}
