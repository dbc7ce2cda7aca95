import type { Origin } from "../formats/reports/statement.ts";
import { modesTable } from "../formats/tables/modes-table.ts";
import { textTable } from "../formats/tables/table.ts";
import { meshOfModes, modesInWords, modesVerdict, stabilityInWords } from "../formats/words/modes-words.ts";
import { modes } from "../modes/modes.ts";
import { resolveForModes } from "../modes/question.ts";
import { type ModesResult, summaryOfModes } from "../modes/result.ts";
import { jsonText } from "../node/files.ts";
import type { ProblemInput } from "../problem/input.ts";
import { numberOption } from "./option-values.ts";
import { withOutputFolder } from "./out-option.ts";
import { withProblem } from "./problem-argument.ts";
import { interruptSignal, notify, print, showProgress, warn } from "./terminal.ts";

export interface ModesFlags {
  set?: string[];
  json?: boolean;
  out?: string;
  overwrite?: boolean;
  count?: string;
  near?: string;
  verify?: boolean;
}

async function run(given: ProblemInput, origin: Origin, flags: ModesFlags): Promise<void> {
  const { near, verify, json } = flags;
  const [count, problem] = [numberOption(flags.count, "--count"), resolveForModes(given)];
  const findAndPrint = async (signal: AbortSignal): Promise<ModesResult> => {
    const result = await modes(given, { count, near, verify, signal, onProgress: showProgress });
    const lines = [
      modesInWords(problem, result, near),
      stabilityInWords(result),
      `${meshOfModes(problem, result)}.`,
      modesVerdict(problem, result).verdict,
    ];
    const table = result.modes.length ? `\n\n${textTable(modesTable(result))}` : "";
    warn(result.warnings);
    print(json ? jsonText(summaryOfModes(result)) : lines.filter(Boolean).join("\n") + table);
    return result;
  };
  const signal = interruptSignal();
  if (flags.out === undefined) return void (await findAndPrint(signal));

  const { MODES_FILES, writeModes } = await import("../node/modes-output.ts");
  await withOutputFolder(flags.out, flags.overwrite, signal, async (folder) => {
    folder.checkUnused();
    folder.reserve(MODES_FILES);
    const report = await writeModes(folder, {
      origin,
      given,
      problem,
      near,
      result: await findAndPrint(folder.signal),
    });
    (json ? notify : print)(`${json ? "" : "\n"}Report: ${report}`);
  });
}

export function modesCommand(name: string, flags: ModesFlags): Promise<void> {
  const places = { count: "--count", near: "--near" };
  return withProblem(name, flags.set ?? [], (problem, origin) => run(problem, origin, flags), places);
}
