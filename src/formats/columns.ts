/** Samples of a function from a text file of columns, as spreadsheets, Fortran and NumPy write them. */
import Papa from "papaparse";
import { InputError } from "../errors.ts";
import type { Samples } from "../problem/input.ts";
import { quoted } from "../problem/suggest.ts";

/** In the order in which they are tried. A space stands for any run of white space. */
const DELIMITERS = [";", "\t", ",", "|", " "];
const COMMENT = /^[\s"]*(#|%|!|\/\/)+/;
/** Titles and comments above the data. */
const MAX_PREAMBLE = 1000;
const MAX_LINE = 2000;

const REAL = String.raw`(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?`;
const PLAIN = new RegExp(`^[+-]?${REAL}$`, "i");
const COMPLEX = new RegExp(`^(?:([+-]?${REAL})(?=[+-]))?\\+?([+-]?${REAL})[ij]$`, "i");

const NAMES = {
  x: /^(x|pos|position)$/,
  re: /^((re|real)(part|u0?|psi)?|(u0?|psi)(r|re|real)?|value)$/,
  im: /^((im|imag|imaginary)(part|u0?|psi)?|(u0?|psi)(i|im|imag))$/,
  polar: /^(abs|amp|amplitude|mod|modulus|magnitude|phase|arg|angle|density)/,
};

function refuse(line: number, reason: string): never {
  throw new InputError("initial.file", `line ${line + 1}: ${reason}`, "invalid-file");
}

function split(line: string, delimiter: string): string[] {
  // Fortran's (re, im) and MATLAB's "1 + 2i" each become one field.
  const text = line
    .replace(/\(\s*([^\s(),]+)\s*,\s*([^\s(),]+)\s*\)/g, "($1+$2j)")
    .replace(/(\d) ([+-]) (?=[\d.]\S*[ij]\b)/g, "$1$2");
  const tidy = delimiter === " " ? text.trim().replace(/\s+/g, " ") : text;
  const fields = (tidy.includes('"') ? Papa.parse<string[]>(tidy, { delimiter }).data[0] : tidy.split(delimiter)).map(
    (field) => field.trim(),
  );
  while (fields.at(-1) === "") fields.pop();
  return fields;
}

/** [re] for a real field, [re, im] for a complex one, or null. */
function parseField(field: string): number[] | null {
  if (field.length > 200) return null;
  if (PLAIN.test(field)) return [Number(field)];
  const text = field
    .replace(/^"(.*)"$|^\((.*[ij])\)$/i, "$1$2")
    .replaceAll(",", ".")
    .replace(/([\d.])d/gi, "$1e")
    // Fortran drops the letter before an exponent of three digits.
    .replace(/^([+-]?\d*\.\d+)([+-]\d{3})$/, "$1e$2");
  if (PLAIN.test(text)) return [Number(text)];
  const match = COMPLEX.exec(text);
  return match && [Number(match[1] ?? 0), Number(match[2])];
}

/** The first row of numbers and its delimiter. Only if there is none may rows have columns of text too. */
function findData(lines: string[]): { first: number; delimiter: string } {
  for (const mayFollow of [/^$/, /^$|^\p{L}/u]) {
    for (const [first, line] of lines.slice(0, MAX_PREAMBLE).entries()) {
      const isData = (fields: string[]): boolean =>
        fields.filter(parseField).length >= 2 && fields.every((field) => mayFollow.test(field) || parseField(field));
      const delimiter = line.length < MAX_LINE && DELIMITERS.find((each) => isData(split(withoutComment(line), each)));
      if (delimiter) return { first, delimiter };
    }
  }
  throw new InputError("initial.file", "expected rows of numbers x, re, im, or x, u, but found none", "invalid-file");
}

function withoutComment(line: string): string {
  return COMMENT.test(line) ? "" : line.replace(/\s#.*/, "");
}

/** The columns that a line names as x, re, im and a polar part, each −1 if there is none. */
function namedColumns(fields: string[]): number[] {
  const names = fields.map((field) => field.toLowerCase().replace(/\[.*\]|\s\(.*\)|[^a-z0-9]/g, ""));
  return Object.values(NAMES).map((pattern) => names.findIndex((name) => pattern.test(name)));
}

interface Roles {
  x: number;
  re: number;
  /** −1 if there is none. */
  im: number;
}

/** Which column is which, by the nearest line above the data that names them, or else by position. */
function findRoles(lines: string[], first: number, delimiter: string): Roles {
  const row = split(withoutComment(lines[first]), delimiter);
  for (let line = first - 1; line >= 0; line--) {
    const text = lines[line].slice(0, MAX_LINE).replace(COMMENT, "");
    const fields = [delimiter, ...DELIMITERS]
      .map((each) => split(text, each))
      .find(({ length }) => length === row.length);
    const isComment = COMMENT.test(lines[line]);
    if (!fields && !isComment && row.length < 3 && !namedColumns(split(text, delimiter)).slice(0, 3).includes(-1)) {
      refuse(first, `the header names x, re and im, but this row has ${row.length} columns`);
    }
    if (!fields) continue;
    if (!isComment && fields.some(parseField) && (delimiter !== " " || parseField(fields[0]))) {
      refuse(line, `expected a header or numbers, found ${quoted(lines[line])}`);
    }
    const [x, re, im, polar] = namedColumns(fields);
    if (x >= 0 && re >= 0 && (im >= 0 || row.length === 2 || parseField(row[re])?.length === 2)) return { x, re, im };
    if (row.length === 3 && re >= 0 && im >= 0) return { x: 3 - re - im, re, im };
    if (row.length === 2 && x >= 0 && im < 0 && polar < 0) return { x, re: 1 - x, im };
    if (Math.max(x, re, im, polar) >= 0)
      refuse(line, `cannot tell the columns ${quoted(fields.join(", "))}; name them x, re, im, or x, u`);
  }
  const used = [...row.keys()].filter((column) => row[column] !== "");
  if (used.length > 3) refuse(first, `there are ${used.length} columns and no header; name three of them x, re, im`);
  return { x: used[0], re: used[1], im: used[2] ?? -1 };
}

export function parseColumns(text: string): Samples {
  const lines = text.split("\n");
  const { first, delimiter } = findData(lines);
  const roles = findRoles(lines, first, delimiter);
  const fieldsOf = (line: number): string[] =>
    lines[line].length < MAX_LINE
      ? split(withoutComment(lines[line]), delimiter)
      : refuse(line, `is longer than ${MAX_LINE} characters`);
  const width = fieldsOf(first).length;

  const samples = { x: [] as number[], re: [] as number[], im: [] as number[] };
  const marks = { point: false, comma: false };
  for (let line = first; line < lines.length; line++) {
    const fields = fieldsOf(line);
    if (!fields.length) continue;
    if (fields.length !== width)
      refuse(line, `expected ${width} columns, found ${fields.length} in ${quoted(lines[line])}`);
    const [x, u, im] = [roles.x, roles.re, roles.im].map((column) => {
      if (column < 0) return [0];
      marks.point ||= fields[column].includes(".");
      marks.comma ||= fields[column].includes(",");
      const value = parseField(fields[column]);
      return value?.every(Number.isFinite)
        ? value
        : refuse(line, `expected a finite number, found ${quoted(fields[column])}`);
    });
    if (marks.point && marks.comma)
      refuse(line, "the numbers have both points and commas; write them without thousands separators");
    if (x[1] || im[1] || (u[1] && roles.im >= 0)) refuse(line, "only a single column of u may be complex");
    samples.x.push(x[0]);
    samples.re.push(u[0]);
    samples.im.push(u[1] || im[0]);
  }
  return samples;
}
