import { brief, InputError } from "../errors.ts";
import { LIMITS } from "../problem/limits.ts";

const PAGE = 65536;
const CACHE_LINE = 64;

export function checkMemory(bytes: number): void {
  if (bytes <= LIMITS.memoryBytes) return;
  const reason = `the run needs ${brief(bytes / 1e9, 3)} GB of memory; the limit is ${LIMITS.memoryBytes / 1e9} GB`;
  throw new InputError("cells", reason, "limit-exceeded");
}

/** Plans a memory before it exists. It never grows, so views of it stay valid; each solver has its own. */
export class Arena {
  /** The first page holds the kernels' static data. */
  bytes = PAGE;

  reserve(bytes: number): number {
    const address = this.bytes;
    this.bytes += Math.ceil(bytes / CACHE_LINE) * CACHE_LINE;
    return address;
  }

  createMemory(shared = false): WebAssembly.Memory {
    checkMemory(this.bytes);
    const pages = Math.ceil(this.bytes / PAGE);
    return new WebAssembly.Memory({ initial: pages, maximum: pages, shared });
  }
}
