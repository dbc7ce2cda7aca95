import { rowWarnings } from "../formats/tables/row-tables.ts";
import { scanText } from "../formats/tables/scan-tables.ts";
import { scanVerdict } from "../formats/words/scan-words.ts";
import { scanOn } from "../studies/scan.ts";
import { numberOption } from "./option-values.ts";
import { withProblem } from "./problem-argument.ts";
import { placesOf, runStudy, type StudyFlags, varyOf } from "./study.ts";

export interface ScanFlags extends StudyFlags {
  verify?: boolean;
  mean?: string;
  modes?: string;
}

export function scanCommand(name: string, flags: ScanFlags): Promise<void> {
  const [vary, modes] = [varyOf(flags), numberOption(flags.modes, "--modes")];
  return withProblem(
    name,
    flags.set ?? [],
    (problem, origin) => {
      const verify = flags.verify ?? (problem?.tolerance !== undefined || "tolerance" in vary);
      return runStudy(origin, problem, flags, {
        command: "scan",
        sweep: { vary },
        run: (execute, input, options) => scanOn(execute, input, { ...options, vary, verify, mean: flags.mean, modes }),
        text: scanText,
        files: ({ SCAN_FILES }) => SCAN_FILES,
        warnings: ({ rows }) => rowWarnings(rows),
        remark: (result) => scanVerdict(result).verdict,
      });
    },
    { ...placesOf(vary), vary: "--vary", verify: "--verify", mean: "--mean", modes: "--modes", count: "--modes" },
  );
}
