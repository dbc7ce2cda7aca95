/** The entry point of the workers of a sweep, and of a check. An unexpected error ends the worker, and the pool reports it. */
import { parentPort, workerData } from "node:worker_threads";
import { platform } from "../platform.ts";
import { type Leg, runLeg } from "../solver/check-run.ts";
import { runTask, type Task } from "../studies/tasks.ts";
import { installNodePlatform } from "./platform.ts";

installNodePlatform();
platform.roomForMemory = () => workerData;

parentPort?.on("message", ({ task, fraction }: { task: Task | Leg; fraction: Float64Array }) =>
  (task.kind === "leg" ? runLeg(task) : runTask(task, (done) => fraction.fill(done))).then(
    (outcome) => parentPort?.postMessage(outcome),
    // Thrown outside the promise, it ends the worker whatever --unhandled-rejections says.
    (error) =>
      setImmediate(() => {
        throw error;
      }),
  ),
);
