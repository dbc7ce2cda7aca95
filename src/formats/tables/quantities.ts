/** The real numbers that a scan's rows, or its means, have to show. */
import type { ComplexNumber } from "../../problem/expression/real.ts";
import type { ScanMean } from "../../studies/means.ts";
import type { ScanRow } from "../../studies/scan.ts";

export interface Quantity<Row = ScanRow> {
  title: string;
  /** Its column in the CSV. */
  key: string;
  /** Those of one kind share a figure. */
  kind: "observables" | "frequencies" | "imaginary-parts" | "growth" | "outflow" | "mu" | "invariants";
  value(row: Row): number | null | undefined;
}

/** Re and Im. Unless `keepsBoth`, an imaginary part that is only rounding in every row is left out. */
function partsOf<Row>(
  rows: readonly Row[],
  { title, key, kind }: Omit<Quantity, "value">,
  valueIn: (row: Row) => ComplexNumber | undefined,
  keepsBoth: boolean,
): Quantity<Row>[] {
  const isComplex = rows.map(valueIn).some((value) => value && Math.abs(value.im) > 1e-14 * Math.abs(value.re));
  const part = (prefix: string, own: "re" | "im"): Quantity<Row> => ({
    title: prefix + title,
    key: `${key}_${own}`,
    kind,
    value: (row) => valueIn(row)?.[own],
  });
  return isComplex || keepsBoth ? [part("Re ", "re"), part("Im ", "im")] : [part("", "re")];
}

function namesIn<Row>(rows: readonly Row[], part: (row: Row) => object | null | undefined): string[] {
  return [...new Set(rows.flatMap((row) => Object.keys(part(row) ?? {})))];
}

/** Of a scan of modes. They are counted from 0, as by `modes`. Unless `keepsAllParts`, imaginary parts need one beyond rounding. */
function frequenciesOf(rows: readonly ScanRow[], keepsAllParts: boolean): Quantity[] {
  const isComplex = rows.some(({ frequencies }) => {
    const largest = Math.max(0, ...(frequencies ?? []).map(({ re }) => Math.abs(re)));
    return frequencies?.some(({ im }) => Math.abs(im) > 1e-14 * largest);
  });
  const hasBoth = isComplex || keepsAllParts;
  const length = rows.reduce((most, { frequencies }) => Math.max(most, frequencies?.length ?? 0), 0);
  const part = (n: number, own: "re" | "im", prefix: string): Quantity => ({
    title: `${prefix}ω${n}`,
    key: `omega${n}_${own}`,
    kind: own === "re" ? "frequencies" : "imaginary-parts",
    value: (row) => row.frequencies?.[n]?.[own],
  });
  return Array.from({ length }, (_, n) =>
    hasBoth ? [part(n, "re", "Re "), part(n, "im", "Im ")] : [part(n, "re", "")],
  ).flat();
}

/** All that any row has. */
export function quantitiesOf(rows: readonly ScanRow[], keepsAllParts = false): Quantity[] {
  const observables = namesIn(rows, (row) => row.observables?.final).flatMap((name) =>
    partsOf(
      rows,
      { title: name, key: name, kind: "observables" },
      (row) => row.observables?.final[name],
      keepsAllParts,
    ),
  );
  const fields = namesIn(rows, (row) => row.fields);
  const ofFields = (
    title: string,
    kind: Quantity["kind"],
    value: (field: NonNullable<ScanRow["fields"]>[string]) => number | undefined,
  ): Quantity[] =>
    fields.map((name) => ({
      title: fields.length > 1 ? `${title} of ${name}` : title,
      key: `${kind === "mu" ? "mu" : title}${fields.length > 1 ? `_${name}` : ""}`,
      kind,
      value: (row) => row.fields?.[name] && value(row.fields[name]),
    }));
  const others: Quantity[] = [
    ...frequenciesOf(rows, keepsAllParts),
    { title: "growth rate", key: "growthRate", kind: "growth", value: (row) => row.growthRate },
    { title: "μ", key: "mu", kind: "mu", value: (row) => row.mu },
    ...(["left", "right"] as const).map(
      (side): Quantity => ({
        title: `outflow ${side}`,
        key: `outflow_${side}`,
        kind: "outflow",
        value: (row) => row.outflow?.[side],
      }),
    ),
    ...ofFields("μ", "mu", ({ stationary }) => stationary?.mu),
    ...(["mass", "momentum", "energy"] as const).map(
      (name): Quantity => ({ title: name, key: name, kind: "invariants", value: (row) => row.invariants?.final[name] }),
    ),
    ...(fields.length > 1
      ? ofFields("mass", "invariants", ({ evolves, mass }) => (evolves ? mass.final : undefined))
      : []),
  ];
  return [...observables, ...others.filter(({ value }) => rows.some((row) => typeof value(row) === "number"))];
}

/** For each observable, the parts of its mean, and their standard error. */
export function averagesOf(
  means: readonly ScanMean[],
  keepsAllParts = false,
): { name: string; parts: Quantity<ScanMean>[]; error: Quantity<ScanMean>["value"] }[] {
  return namesIn(means, (mean) => mean.observables).map((name) => ({
    name,
    parts: partsOf(
      means,
      { title: name, key: name, kind: "observables" },
      (mean) => mean.observables[name],
      keepsAllParts,
    ),
    error: (mean) => mean.observables[name]?.standardError,
  }));
}
