/** The report of one run, in the order of a paper. */
import { brief } from "../../errors.ts";
import type { FluxInput, ProblemInput } from "../../problem/input.ts";
import type { Problem } from "../../problem/problem.ts";
import { toleranceOf } from "../../solver/finer.ts";
import type { Summary } from "../../solver/solve.ts";
import { titleOf } from "../../time/methods.ts";
import { FEWEST_FOR_A_MAP } from "../plots/outline.ts";
import type { RunFigures } from "../plots/run-plots.ts";
import { problemText } from "../problem-file.ts";
import { summaryTables } from "../tables/summary-tables.ts";
import { type Cell, plain, scientific, type Table } from "../tables/table.ts";
import { outflowInWords, statesInWords } from "../words/run-words.ts";
import { cellsInWords, fluxInWords, meshInWords } from "../words/scheme-words.ts";
import { evidenceOfRun, verdictOf } from "../words/verdict.ts";
import { type Block, type Fact, section } from "./report.ts";
import { type Origin, statement } from "./statement.ts";

export interface ReportedRun {
  origin: Origin;
  /** As the user wrote it. */
  given: ProblemInput;
  problem: Problem;
  summary: Summary;
  figures: RunFigures;
  files: string[];
}

const ERROR_MEANING =
  "An error is a norm, at the end of the run, of the difference from a finer run or from the exact solution. It includes the errors of both the mesh and the steps.";

/** Numbers of at most 11 characters, so that three fit across a phone. The files have all their digits. */
function shortened({ header, rows }: Table): Table {
  const short = (cell: Cell): Cell => {
    if (!cell || typeof cell === "string" || cell.shown.length <= 11) return cell;
    const size = Math.abs(cell.value);
    if (size < 1e-2 || size >= 1e9) return scientific(cell.value, 5);
    return plain(Number(cell.value.toPrecision(size < 1 ? 8 : 9)));
  };
  return { header, rows: rows.map((row) => row.map(short)) };
}

function invariantTable({ invariants: { initial, final }, conserved }: Summary, areConserved: boolean): Table[] {
  const rows = (["mass", "momentum", "energy"] as const).flatMap((name) => {
    const [before, after] = [initial[name], final[name]];
    if (before === null || after === null || conserved.includes(name) !== areConserved) return [];
    return [[name, plain(before), plain(after), scientific(after - before, 2)]];
  });
  return rows.length ? [shortened({ header: ["", "initial", "final", areConserved ? "drift" : "change"], rows })] : [];
}

function settings(problem: Problem, summary: Summary): Fact[] {
  const { input, degree, quadrature, schedule, precision } = problem;
  const { cells, steps, rejectedSteps, method, projection, stationary, seconds, threads } = summary;
  const tolerance = toleranceOf(problem);
  const stepping = schedule.step
    ? `each at most ${input.time?.step} long`
    : `adaptive${tolerance ? "" : ` to a tolerance of ${brief(schedule.tolerance)}`}, with ${rejectedSteps} rejected`;
  const facts: (Fact | false)[] = [
    !!tolerance && ["Tolerance", `${brief(tolerance)}, relative to the largest norm of the run`],
    ["Mesh", `${cellsInWords(cells, degree)}, on ${meshInWords(input)}`],
    [
      "Scheme",
      `ultra-weak discontinuous Galerkin, with ${quadrature} Gauss points in a cell and ${fluxInWords(input.flux as FluxInput)}`,
    ],
    !stationary && ["Start", projection === "l2" ? "the L2 projection of the data" : "the projection P* of the data"],
    steps > 0 && ["Steps", `${steps} of ${titleOf(method)}, ${stepping}`],
    schedule.conserve !== "nothing" && [
      "Enforced",
      `the mass${schedule.conserve === "energy" ? " and the energy" : ""}`,
    ],
    [
      "Cost",
      `${brief(seconds.setup + seconds.stepping, 2)} s on ${threads} thread${threads > 1 ? "s" : ""}, in ${precision} precision`,
    ],
  ];
  return facts.filter((fact) => fact !== false);
}

export function runReport({ origin, given, problem, summary, figures, files }: ReportedRun): Block[] {
  const remedy = toleranceOf(problem)
    ? "Leave out --no-verify to have it checked."
    : "Give a tolerance to have it checked.";
  const tables = summaryTables(summary)
    .filter(({ header }) => header[0] !== "invariant")
    .map(shortened);
  const [errors, changes] = [/error$/, /^(observable|outflow)/].map((title) =>
    tables.filter(({ header }) => header.some((text) => title.test(text))),
  );
  const lacksMaps = summary.steps > 0 && problem.schedule.snapshots.length < FEWEST_FOR_A_MAP;
  return [
    ...statement(given, origin),
    ...section("Accuracy", [
      verdictOf([evidenceOfRun(summary)], remedy),
      ...summary.warnings.map(({ message }) => ({ warning: `Warning: ${message}.` })),
      { text: ERROR_MEANING },
      ...errors,
    ]),
    ...section("The solution", [
      ...statesInWords(summary).map((text) => ({ text })),
      ...(summary.outflow ? [{ text: outflowInWords(summary) }] : []),
      ...figures.solution,
      ...(lacksMaps
        ? [{ text: "There are too few snapshots for a map of the whole run; --set snapshots=101 gives one." }]
        : []),
      ...tables.filter((table) => !errors.includes(table) && !changes.includes(table)),
    ]),
    ...section("What is conserved", [...figures.conserved, ...invariantTable(summary, true)]),
    ...section("What changes", [...figures.changing, ...changes, ...invariantTable(summary, false)]),
    ...section("The settings that were used", [{ facts: settings(problem, summary) }, ...figures.mesh]),
    ...section("The problem file", [{ code: problemText(given) }]),
    ...section("Files", [{ files }]),
  ];
}
