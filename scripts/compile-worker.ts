/** A thread of the build, which compiles the kernels that it is sent. */
import { parentPort } from "node:worker_threads";
import type { Kernel } from "./kernel-list.ts";
import { compileKernel } from "./kernels.ts";

parentPort?.on("message", async (kernel: Kernel) => parentPort?.postMessage(await compileKernel(kernel)));
