/** What `modes --out` writes. */
import { basename } from "node:path";
import { MODES_FIGURES, modesFigures } from "../formats/plots/modes-plots.ts";
import { modesReport, type ReportedModes } from "../formats/reports/modes-report.ts";
import { report } from "../formats/reports/report.ts";
import { modesLines, modesNpz } from "../formats/results/modes-files.ts";
import { summaryOfModes } from "../modes/result.ts";
import { type Contents, jsonText } from "./files.ts";
import type { OutputFolder } from "./output-folder.ts";
import { version } from "./package-files.ts";

/** All that may be written. */
export const MODES_FILES = [
  "modes.csv",
  "modes.npz",
  "modes.json",
  "report.html",
  ...MODES_FIGURES.map((name) => `${name}.svg`),
];
const FORMAT = 1;

/** Returns the path of the report. */
export async function writeModes(folder: OutputFolder, reported: ReportedModes): Promise<string> {
  const { origin, given, near = null, problem, result } = reported;
  const files: string[] = [];
  const write = async (name: string, contents: Contents): Promise<void> =>
    void files.push(basename(await folder.write(name, contents)));
  await write("modes.csv", modesLines(result));
  if (result.modes.length) await write("modes.npz", modesNpz(result));
  await write(
    "modes.json",
    jsonText({ format: FORMAT, version: version(), ...summaryOfModes(result), near, problem: given }),
  );
  const figures = modesFigures(problem, result);
  for (const { name, svg } of [...figures.spectrum, ...figures.shapes]) await write(`${name}.svg`, svg);
  return folder.write(
    "report.html",
    report(`Modes of ${origin.name}`, modesReport(reported, figures, files), version()),
  );
}
