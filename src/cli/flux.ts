import { brief } from "../errors.ts";
import { jsonText } from "../node/files.ts";
import { version } from "../node/package-files.ts";
import type { ComplexNumber } from "../problem/expression/real.ts";
import type { FluxParameters, ProblemInput } from "../problem/input.ts";
import { withKey } from "../problem/override.ts";
import type { Dispersion } from "../studies/dispersion.ts";
import { analyzeFlux, type FluxAnalysis, type FluxQuery } from "../studies/flux-analysis.ts";
import { numberList } from "./option-values.ts";
import { withOutputFolder } from "./out-option.ts";
import { interruptSignal, notify, print } from "./terminal.ts";

export interface FluxFlags extends Partial<FluxParameters<string>> {
  json?: boolean;
  degree?: string;
  cells?: string;
  length?: string;
  wavenumber?: string[];
  out?: string;
  overwrite?: boolean;
}

const PARAMETERS = ["alpha1", "alpha2", "beta1", "beta2"] as const;

export function complexText({ re, im }: ComplexNumber, digits?: number): string {
  return im ? `${brief(re, digits)} ${im < 0 ? "-" : "+"} ${brief(Math.abs(im), digits)}i` : brief(re, digits);
}

function describe(analysis: FluxAnalysis): string {
  const {
    flux,
    h,
    instability,
    conservative,
    gamma,
    lambda,
    eigenvalues,
    projection,
    predictedOrder,
    provedOrder,
    reason,
  } = analysis;
  const kind = `${projection.kind}${projection.case ? `, Case ${projection.case}` : ""}`;
  const lines = {
    flux: `${PARAMETERS.map((key) => `${key} = ${complexText(flux[key])}`).join(", ")} at h = ${brief(h)}`,
    stable: instability ? `no: ${instability}` : "yes",
    conservative: conservative ? "yes" : "no",
    "Γ, Λ": gamma !== null && lambda !== null && `${brief(gamma)}, ${brief(lambda)}`,
    eigenvalues: eigenvalues?.map((each) => complexText(each)).join(", "),
    "P*":
      gamma !== null &&
      `${kind}; ${projection.exists ? "exists" : "does not exist"}${projection.note ? `: ${projection.note}` : ""}`,
    order:
      predictedOrder !== null &&
      `${predictedOrder}${provedOrder === predictedOrder ? "" : ` (proved: ${provedOrder})`}`,
  };
  const facts = Object.entries(lines).flatMap(([name, text]) => (text ? [`${name.padEnd(14)}${text}`] : []));
  return [...facts, "", reason, ...analysis.dispersion.flatMap(frequencyLines)].join("\n");
}

function frequencyLines({ wavenumber, frequencies, error }: Dispersion): string[] {
  const [nearest, ...others] = frequencies.map((frequency) => complexText(frequency, 12));
  return [
    "",
    `κ = ${brief(wavenumber)}`,
    `  ${"ω".padEnd(12)}${nearest}`,
    `  ${"ω − κ²".padEnd(12)}${complexText(error)}`,
    `  ${"the others".padEnd(12)}${others.join(", ")}`,
  ];
}

async function writeResults(query: FluxQuery, analysis: FluxAnalysis, out: string, overwrite?: boolean): Promise<void> {
  const [{ dispersionFigures }, { report }] = await Promise.all([
    import("../formats/plots/dispersion-plots.ts"),
    import("../formats/reports/report.ts"),
  ]);
  await withOutputFolder(out, overwrite, interruptSignal(), async (folder) => {
    const figures = dispersionFigures(query, analysis);
    folder.checkUnused();
    folder.reserve(["flux.json", ...figures.map(({ name }) => `${name}.svg`), "report.html"]);
    await folder.write("flux.json", jsonText({ format: 1, version: version(), ...analysis }));
    for (const { name, svg } of figures) await folder.write(`${name}.svg`, svg);
    const page = report("The dispersion relation", [...figures, { code: describe(analysis) }], version());
    notify(`Report: ${await folder.write("report.html", page)}`);
  });
}

export async function fluxCommand(name: string | undefined, flags: FluxFlags): Promise<void> {
  const given = PARAMETERS.filter((key) => flags[key] !== undefined);
  const base = {
    flux: name ?? (given.length ? {} : "alternating"),
    degree: flags.degree,
    cells: flags.cells,
  } as ProblemInput;
  const query = {
    ...given.reduce((edited, key) => withKey(edited, `flux.${key}`, flags[key]), base),
    length: flags.length,
    wavenumbers: numberList(flags.wavenumber, "--wavenumber"),
  };
  const analysis = analyzeFlux(query);
  if (flags.out !== undefined) await writeResults(query, analysis, flags.out, flags.overwrite);
  print(flags.json ? jsonText(analysis) : describe(analysis));
}
