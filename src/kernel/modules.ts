/** Compiles the embedded kernels, each when it is first needed. */
import { UwdgError } from "../errors.ts";
import { BINARIES } from "./generated/embedded.ts";

const compiled = new Map<string, Promise<WebAssembly.Module>>();

function bytesOf(name: string): Uint8Array<ArrayBuffer> {
  const text = atob(BINARIES[name]);
  const bytes = new Uint8Array(text.length);
  for (let n = 0; n < text.length; n++) bytes[n] = text.charCodeAt(n);
  return bytes;
}

async function compile(name: string, shared: boolean): Promise<WebAssembly.Module> {
  if (typeof WebAssembly !== "object" || !WebAssembly.validate(bytesOf("projection"))) {
    const needed = "Node 20, Chrome 91, Firefox 89 and Safari 16.4 have it";
    throw new UwdgError(
      "unsupported-engine",
      `this JavaScript engine has no WebAssembly SIMD, which uwdg needs; ${needed}`,
    );
  }
  return WebAssembly.compile(shared ? sharing(bytesOf(name)) : bytesOf(name));
}

/** One byte of a module, the flags of its memory import, says whether threads share that memory. */
function sharing(bytes: Uint8Array<ArrayBuffer>): Uint8Array<ArrayBuffer> {
  const memoryImport = new TextEncoder().encode("\x03env\x06memory\x02\x01");
  const at = bytes.findIndex((_, start) => memoryImport.every((byte, n) => bytes[start + n] === byte));
  bytes[at + memoryImport.length - 1] = 0x03;
  return bytes;
}

export function loadModule(name: string, shared = false): Promise<WebAssembly.Module> {
  const key = `${name}${shared ? " shared" : ""}`;
  const module = compiled.get(key) ?? compile(name, shared);
  compiled.set(key, module);
  return module;
}
