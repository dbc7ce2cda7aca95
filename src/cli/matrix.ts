import { matrixMarketLines } from "../formats/results/matrix-market.ts";
import { jsonText } from "../node/files.ts";
import { isMapping } from "../problem/schema.ts";
import { assemble } from "../studies/assemble.ts";
import { withOutputFolder } from "./out-option.ts";
import { withProblem } from "./problem-argument.ts";
import { interruptSignal, print, warn } from "./terminal.ts";

export interface MatrixFlags {
  set?: string[];
  json?: boolean;
  out: string;
  overwrite?: boolean;
}

const MEANING = "of M c' = i S c, where c holds the Legendre coefficients of one cell after another";

export async function matrixCommand(name: string, { set = [], json, out, overwrite }: MatrixFlags): Promise<void> {
  const { mass, operator, warnings, isSystem } = await withProblem(name, set, async (problem) => ({
    ...(await assemble(problem)),
    isSystem: isMapping(problem.equation) && Object.keys(problem.equation).length > 1,
  }));
  const meaning = `${MEANING}${isSystem ? ", for each field that evolves in turn" : ""}`;
  await withOutputFolder(out, overwrite, interruptSignal(), async (folder) => {
    folder.checkUnused();
    folder.reserve(["mass.mtx", "operator.mtx"]);
    const summary = {
      size: mass.size,
      entries: operator.rows.length,
      mass: await folder.write("mass.mtx", matrixMarketLines(mass, `M ${meaning}`)),
      operator: await folder.write("operator.mtx", matrixMarketLines(operator, `S ${meaning}`)),
      warnings,
    };
    warn(warnings);
    const headline = `M c′ = i S c has ${summary.size} unknowns, and S has ${summary.entries} entries.`;
    print(json ? jsonText(summary) : `${headline}\nM: ${summary.mass}\nS: ${summary.operator}`);
  });
}
