/** Sweeps, the paper's tables and the projection. */
import { execFileSync } from "node:child_process";
import { converge, project } from "uwdg";
import { fastest, figure, PLANE_WAVE, show, type Trial, wallClock } from "./measure.ts";
import { eigen } from "./peers.ts";

export async function studies(): Promise<void> {
  const peer = eigen();
  const allTables = Array.from({ length: 18 }, (_, n) => n + 1).join();
  const tables = wallClock(() => execFileSync(process.execPath, ["dist/node/cli.js", "paper", "--table", allTables]));
  const paper = await fastest<string>({ tables, ...(peer && { eigen: () => peer(640, 1e-4, 10_000).seconds }) }, 2);
  show(
    "The 18 tables",
    `${figure(paper.tables, " s")}${peer ? `, ${figure(paper.tables / paper.eigen)} Eigen runs` : ""}`,
    "< 6 Eigen runs",
  );

  const sweep = (jobs: number): Trial =>
    wallClock(() => converge(PLANE_WAVE, { cells: [80, 160, 320, 640, 1280, 2560], degree: [1, 2], jobs }));
  const { one, two } = await fastest({ one: sweep(1), two: sweep(2) }, 3);
  show("A sweep on two workers over one", figure(one / two, "×"), "≥ 1.7");

  const star = wallClock(() =>
    project({ domain: [0, "2pi"], initial: "exp(cos(x))", flux: "central", cells: 1_000_003 }),
  );
  show("Global P* and its errors, 1,000,003 cells", figure((await fastest({ star }, 3)).star, " s"), "about 2 s");
}
