/** The entry point of a sweep's workers. */
import { type Outcome, runTask, type Task } from "../studies/tasks.ts";
import { installNodePlatform } from "./platform.ts";

installNodePlatform();

export default function work({ task, fraction }: { task: Task; fraction: Float64Array }): Promise<Outcome> {
  return runTask(task, (done) => fraction.fill(done));
}
