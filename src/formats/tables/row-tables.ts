/** What the tables of sweeps and scans share. */
import type { Warning } from "../../errors.ts";
import type { NumberInput } from "../../problem/input.ts";
import { asMathematics, latexSymbol } from "../typeset/latex-formula.ts";
import type { Mathematics } from "./latex.ts";
import { NOTE } from "./narrow-tables.ts";
import { type Cell, noteMarks, plain, type Table } from "./table.ts";

export interface Varied {
  varied: Record<string, NumberInput>;
}

export interface StudyRow extends Varied {
  failure: string | null;
  warnings: Warning[];
}

export interface Column<Row> {
  title: string;
  /** Its title in a paper. */
  printed?: string | Mathematics;
  cell(row: Row): Cell;
}

export function tableOf<Row>(columns: Column<Row>[], rows: readonly Row[]): Table {
  return { header: columns.map(({ title }) => title), rows: rows.map((row) => columns.map(({ cell }) => cell(row))) };
}

/** The library may vary a key over lists or mappings too. */
export function variedCell(value: NumberInput): Cell {
  return typeof value === "number" ? plain(value) : typeof value === "string" ? value : JSON.stringify(value);
}

export function variedColumns(rows: readonly Varied[]): Column<Varied>[] {
  return Object.keys(rows[0].varied).map((name) => {
    const symbol = latexSymbol(name.replace(/^(flux|parameters|definitions)\./, ""));
    return { title: name, printed: symbol ? { latex: symbol } : name, cell: (row) => variedCell(row.varied[name]) };
  });
}

export function cellAsPrinted(cell: Cell): Cell | Mathematics {
  return typeof cell === "string" ? asMathematics(cell) : cell;
}

export function warningsOf({ warnings }: StudyRow): string | null {
  return warnings.map(({ code, message }) => `${code}: ${message}`).join(" | ") || null;
}

/** A row's failure, or else what the study has to say of it and its warnings. */
export function remarkOf({ failure, warnings }: StudyRow, own = ""): string {
  if (failure) return `failed: ${failure}`;
  return [own, ...warnings.map(({ message }) => `warning: ${message}`)].filter(Boolean).join(". ");
}

/** The table with a mark in place of each remark, and the notes to go under it. */
export function withNotes<Row>(
  columns: Column<Row>[],
  rows: readonly Row[],
  remark: (row: Row) => string,
): { table: Table; notes: string[] } {
  const marks = noteMarks(rows.map(remark));
  const marked: Column<Row>[] = marks.size ? [{ title: NOTE, cell: (row) => marks.get(remark(row)) ?? "" }] : [];
  return {
    table: tableOf([...columns, ...marked], rows),
    notes: [...marks].map(([text, mark]) => `(${mark}) ${text}`),
  };
}

/** Each row's warnings under its varied values and `settingsOf`, and how many rows failed. */
export function rowWarnings<Row extends StudyRow>(
  rows: readonly Row[],
  settingsOf: (row: Row) => string[] = () => [],
): Warning[] {
  const warnings = rows.flatMap((row) => {
    const name = [...Object.entries(row.varied).map(([key, value]) => `${key} = ${value}`), ...settingsOf(row)].join(
      ", ",
    );
    return row.warnings.map(({ code, message }) => ({ code, message: `${name}: ${message}` }));
  });
  const failed = rows.filter(({ failure }) => failure).length;
  return failed ? [...warnings, { code: "failed-runs", message: `${failed} of ${rows.length} runs failed` }] : warnings;
}
