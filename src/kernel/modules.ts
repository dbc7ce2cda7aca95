/** Compiles the embedded kernels, each when it is first needed. */
import { UwdgError } from "../errors.ts";
import { once } from "../once.ts";
import { platform } from "../platform.ts";
import { type Archive, unpacked } from "./archive.ts";
import { ARCHIVES } from "./generated/embedded.ts";
import type { Modules } from "./instance.ts";
import { unfused } from "./unfuse.ts";

let canFuse: boolean | undefined;
const opened = new Map<Archive, Promise<ReturnType<typeof unpacked>>>();
const compiled = new Map<string, Promise<WebAssembly.Module>>();
const paired = new Map<string, Promise<Modules>>();

async function bytesOf(name: string): Promise<Uint8Array<ArrayBuffer>> {
  const archive = ARCHIVES.find(({ lengths }) => name in lengths) as Archive;
  return (await once(opened, archive, async () => unpacked(archive, await platform.inflate(archive.deflated))))[name];
}

/** The smallest kernel serves as the test of what the engine has. */
async function hasRelaxedSimd(): Promise<boolean> {
  const probe = await bytesOf("cell1");
  if (typeof WebAssembly === "object") {
    if (WebAssembly.validate(probe)) return true;
    if (WebAssembly.validate(unfused(probe))) return false;
  }
  const needed = "Node 20, Chrome 115, Firefox 115 and Safari 16.4 have it";
  throw new UwdgError(
    "unsupported-engine",
    `this JavaScript engine has no WebAssembly SIMD, which uwdg needs; ${needed}`,
  );
}

async function compile(name: string, shared: boolean): Promise<WebAssembly.Module> {
  canFuse ??= await hasRelaxedSimd();
  const fused = await bytesOf(name);
  const bytes = canFuse ? fused : unfused(fused);
  return new WebAssembly.Module(shared ? sharing(bytes.slice()) : bytes);
}

/** One byte of a module, the flags of its memory import, says whether threads share that memory. */
function sharing(bytes: Uint8Array<ArrayBuffer>): Uint8Array<ArrayBuffer> {
  const memoryImport = new TextEncoder().encode("\x03env\x06memory\x02\x01");
  const at = bytes.findIndex((_, start) => memoryImport.every((byte, n) => bytes[start + n] === byte));
  bytes[at + memoryImport.length - 1] = 0x03;
  return bytes;
}

export function loadModule(name: string, shared = false): Promise<WebAssembly.Module> {
  return once(compiled, `${name} ${shared}`, () => compile(name, shared));
}

export function loadModules(degree: number, shared: boolean): Promise<Modules> {
  return once(paired, `${degree} ${shared}`, async () => ({
    cell: await loadModule(`cell${degree}`, shared),
    core: await loadModule("core", shared),
    shared,
  }));
}
