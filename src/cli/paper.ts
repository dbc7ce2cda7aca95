import { paperFigures } from "../formats/plots/study-plots.ts";
import { type Block, report } from "../formats/reports/report.ts";
import { type PaperSection, paperRecords, paperSections } from "../formats/tables/paper-tables.ts";
import { scientific } from "../formats/tables/table.ts";
import { formatTable } from "../formats/tables/table-formats.ts";
import { jsonText } from "../node/files.ts";
import type { OutputFolder } from "../node/output-folder.ts";
import { exampleFile, version } from "../node/package-files.ts";
import { readProblem } from "../node/problem-source.ts";
import { localExecutor } from "../studies/executor.ts";
import { type PaperResult, reproducePaper } from "../studies/paper/index.ts";
import { complexText } from "./flux.ts";
import { numberList } from "./option-values.ts";
import { withOutputFolder } from "./out-option.ts";
import { interruptSignal, notify, print, showProgress } from "./terminal.ts";

export interface PaperFlags {
  json?: boolean;
  table?: string[];
  jobs?: string;
  out?: string;
  overwrite?: boolean;
}

const RESULTS = ["paper.json", "paper.csv", "report.html"];
const FIGURES = ["norm-decay.svg", "double-soliton-profiles.svg", "double-soliton-map.svg"];

function exampleSections({ normDecay, collision }: PaperResult): PaperSection[] {
  if (!collision) return [];
  const decays = normDecay.map(({ flux, computed, reference, published }) => [
    flux,
    scientific(computed, 4),
    scientific(reference, 4),
    scientific(published, 2),
  ]);
  return [
    {
      title: "Loss of L2 norm by t = 100",
      erratum: "The printed figures are 2.8 and 2.4 times the reference values, for an unknown reason.",
      table: { header: ["flux", "computed", "reference", "paper"], rows: decays },
    },
    {
      title: `Double soliton: u(${collision.x}, 5)`,
      erratum: "The paper's formula is the initial data, not a solution: the collision shifts both solitons.",
      table: {
        header: ["computed", "reference"],
        rows: [[complexText(collision.computed), complexText(collision.reference)]],
      },
    },
  ];
}

/** Without the snapshots, which only the figures need. */
function document({ rows, normDecay, collision }: PaperResult): object {
  return {
    rows,
    normDecay: normDecay.map(({ history: _, ...figures }) => figures),
    doubleSoliton: collision && { ...collision, snapshots: undefined },
  };
}

async function writeResults(folder: OutputFolder, result: PaperResult, sections: PaperSection[]): Promise<void> {
  const figures = paperFigures(result);
  const blocks = sections.flatMap(({ title, erratum, table }): Block[] => [
    { heading: title },
    table,
    ...(erratum ? [{ warning: erratum }] : []),
  ]);
  for (const { name, svg } of figures) await folder.write(`${name}.svg`, svg);
  await folder.write("paper.json", jsonText({ format: 1, version: version(), ...document(result) }));
  await folder.write("paper.csv", formatTable(paperRecords(result.rows), "csv"));
  const reportFile = await folder.write(
    "report.html",
    report("The results of Chen, Li and Cheng, recomputed", [...figures, ...blocks], version()),
  );
  notify(`Report: ${reportFile}`);
}

async function run(
  flags: PaperFlags,
  tables: number[] | undefined,
  signal: AbortSignal,
  folder?: OutputFolder,
): Promise<void> {
  const [normDecay, collision] = await Promise.all(
    ["norm-decay", "double-soliton"].map((name) => readProblem(exampleFile(name) as string)),
  );
  const options = {
    tables,
    examples: tables ? undefined : { normDecay, collision },
    signal,
    onProgress: showProgress,
  };
  const result = await reproducePaper(localExecutor(flags.jobs), options);
  const sections = [...paperSections(result.rows), ...exampleSections(result)];
  const text = sections.map(
    ({ title, erratum, table }) => `${title}\n${formatTable(table, "text")}${erratum ? `Erratum: ${erratum}\n` : ""}`,
  );
  print(flags.json ? jsonText(document(result)) : text.join("\n"));
  if (folder) await writeResults(folder, result, sections);
}

export function paperCommand(flags: PaperFlags): Promise<void> {
  const [tables, signal] = [numberList(flags.table, "--table"), interruptSignal()];
  if (flags.out === undefined) return run(flags, tables, signal);
  return withOutputFolder(flags.out, flags.overwrite, signal, (folder) => {
    folder.checkUnused();
    folder.reserve(tables ? RESULTS : [...RESULTS, ...FIGURES]);
    return run(flags, tables, folder.signal, folder);
  });
}
