/** What a sweep is asked for, and which requests go together. */
import { InputError } from "../errors.ts";
import { asBoolean, type Readers } from "../problem/arguments.ts";
import type { ExpressionInput, NumberInput, ProblemInput } from "../problem/input.ts";
import { fullKey } from "../problem/override.ts";
import { onFixedMesh, type Taken } from "./fixed-mesh.ts";
import { checkedMeasures, type Measure, NORMS } from "./measure-names.ts";
import { asList, asVary, type Vary } from "./variations.ts";

export interface Sweep {
  /** If nothing else is swept, the problem's own number of cells and three doublings. */
  cells?: readonly NumberInput[];
  degree?: readonly NumberInput[];
  /** With `auto`, each row chooses its steps and precision. That is the default if the problem does not set its steps. */
  step?: "auto" | readonly ExpressionInput[];
  vary?: Vary;
  /** Measure P* of the initial data alone. */
  projection?: boolean;
  /** The columns; by default l1, l2 and linf, which a row's `error` always has. */
  measures?: readonly Measure[];
}

export interface CheckedSweep extends Required<Pick<Sweep, "vary" | "projection" | "measures">> {
  cells?: Sweep["cells"];
  degree?: Sweep["degree"];
  step?: readonly ExpressionInput[];
  auto: boolean;
}

/** `checkSweep` checks the lists, and the schema their values. */
export const SWEEP_OPTIONS: Readers<Sweep> = {
  cells: asList,
  degree: asList,
  step: asList,
  vary: asVary,
  projection: asBoolean,
  measures: asList,
};

/** The keys that `auto` sets or has no use for. */
export const STEPPING_KEYS = ["time.step", "time.tolerance", "time.method", "time.stages", "time.conserve"];

const SPACE_KEY = /^(cells|degree|flux|quadrature|projection|precision|mesh\.(?!maxCells))/;

/** Whether a sweep compares discretisations in space, which `tolerance` must then not choose. */
export function needsFixedMesh({ cells, degree, step, projection, vary = {} }: Sweep): boolean {
  const keys = Object.keys(vary);
  if (keys.includes("tolerance")) return false;
  const isAuto = step === "auto" || (Array.isArray(step) && step.includes("auto"));
  const doublesCells = !step && !keys.length;
  return !!(cells || degree || projection) || isAuto || doublesCells || keys.some((key) => SPACE_KEY.test(key));
}

export function forSweep(problem: ProblemInput, sweep: Sweep): Taken {
  return needsFixedMesh(sweep) ? onFixedMesh(problem, "this sweep") : { problem, warnings: [] };
}

export function isSweptOverNothing({ cells, degree, step, vary }: CheckedSweep): boolean {
  return !(cells || degree || step || Object.keys(vary).length);
}

function checkMovingMesh(sweep: CheckedSweep, variedKeys: string[]): void {
  const refuse = (reason: string): never => {
    throw new InputError("tolerance", reason);
  };
  const isOverCells = variedKeys.includes("tolerance") ? (sweep.cells?.length ?? 0) > 1 : !!sweep.cells;
  const remedy = "remove it with --set tolerance=, or sweep it with --vary tolerance=1e-4,1e-6,1e-8";
  if (isOverCells || variedKeys.includes("cells") || isSweptOverNothing(sweep))
    refuse(`chooses the cells itself, so a sweep over cells would show no order; ${remedy}`);
  if (sweep.auto) refuse(`chooses the steps itself, and auto needs a fixed mesh; ${remedy}`);
  if (sweep.projection)
    refuse("moves the mesh during a run, and a projection has none; remove it with --set tolerance=");
}

export function checkSweep(input: ProblemInput, sweep: Sweep): CheckedSweep {
  const { cells, degree, vary = {}, projection = false, measures = NORMS } = sweep;
  const given = sweep.step === "auto" ? ["auto"] : sweep.step;
  for (const [name, values] of Object.entries({ cells, degree, step: given, measures }))
    if (values !== undefined && !(Array.isArray(values) && values.length))
      throw new InputError(name, `expected ${name === "step" ? "auto, or " : ""}a list of at least one value`);

  const asksAuto = !!given?.includes("auto");
  if (asksAuto && (given?.length ?? 0) > 1) throw new InputError("step", "auto cannot be one of several steps");
  const step = asksAuto ? undefined : given;
  if (projection && step) throw new InputError("step", "a projection has no time step");

  const variedKeys = Object.keys(vary).map((name) => fullKey(input, name));
  const stepping = variedKeys.find((key) => STEPPING_KEYS.some((own) => `${key}.`.startsWith(`${own}.`)));
  if (asksAuto && stepping) throw new InputError("step", `auto chooses the steps, so ${stepping} cannot be varied`);
  const moves = input.tolerance !== undefined || variedKeys.includes("tolerance");
  const setsSteps = step || stepping || moves || (input.time?.step ?? input.time?.tolerance) !== undefined;
  const auto = asksAuto || !setsSteps;
  const checked = { cells, degree, step, vary, projection, measures: checkedMeasures(measures), auto };
  if (moves) checkMovingMesh(checked, variedKeys);
  return checked;
}
