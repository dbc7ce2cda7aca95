/** Turns the placeholders of assembly/simd.ts into multiply-adds, in the form that src/kernel/unfuse.ts can take apart. */
import createWabt from "wabt";
import { multiplyAdds } from "../src/kernel/unfuse.ts";

const wabt = await createWabt();

const PLACEHOLDER = /f32x4\.(relaxed_n?madd)/g;
/** The stack holds sum, a and b, and the instruction wants a, b and sum. */
const REORDER = "local.set $.b local.set $.a local.set $.sum local.get $.a local.get $.b local.get $.sum";
/** The dots keep these apart from the names in the source, which the checked build keeps. */
const LOCALS = "(local $.a v128) (local $.b v128) (local $.sum v128)";

/** The text of a function has a line for its signature, and then one for any locals. */
function inFunction(text: string): string {
  const fused = text.replace(PLACEHOLDER, (_, name) => `nop nop nop ${REORDER} f64x2.${name}`);
  return fused === text ? text : fused.replace(/\n( *\(local .*)?/, (start) => `${start} ${LOCALS}\n`);
}

export function withMultiplyAdds(binary: Uint8Array): Uint8Array {
  const before = wabt.readWasm(binary, { readDebugNames: true, relaxed_simd: true });
  before.applyNames();
  const text = before.toText({});
  const functions = text.split(/(?=^ {2}\(func )/m);
  const after = wabt.parseWat("kernel.wat", functions.map(inFunction).join(""), { relaxed_simd: true });
  const { buffer } = after.toBinary({ write_debug_names: true });
  for (const module of [before, after]) module.destroy();
  if (multiplyAdds(buffer).length !== (text.match(PLACEHOLDER)?.length ?? 0))
    throw new Error("a constant in the kernel has the bytes that mark a multiply-add");
  return buffer;
}
