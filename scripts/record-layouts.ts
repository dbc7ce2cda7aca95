/** Where the fields of the kernels' records lie, so that src/kernel can fill them by name. */
import { readFileSync } from "node:fs";
import ts from "typescript";
import { parse } from "./specialise.ts";

const FILES = ["assembly/records.ts", "assembly/stages/records.ts"];
const BYTES: Record<string, number> = { bool: 1, f64: 8 };

/** asc lays fields out in order, each aligned to its size. Addresses and other records take four bytes. */
function layoutOf({ members }: ts.ClassDeclaration): object {
  let end = 0;
  const fields = members.filter(ts.isPropertyDeclaration).map(({ name, type }) => {
    const size = BYTES[type?.getText() ?? ""] ?? 4;
    const offset = Math.ceil(end / size) * size;
    end = offset + size;
    return [name.getText(), { offset, size }];
  });
  return { bytes: end, fields: Object.fromEntries(fields) };
}

export function recordLayouts(): string {
  const classes = FILES.flatMap((file) => parse(readFileSync(file, "utf8")).statements.filter(ts.isClassDeclaration));
  const layouts = Object.fromEntries(classes.map((record) => [record.name?.text, layoutOf(record)]));
  return `export const RECORDS = ${JSON.stringify(layouts)} as const;\n`;
}
