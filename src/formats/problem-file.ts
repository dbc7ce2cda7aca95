/** Problem files, in YAML or in JSON with comments. */
import { stripComments } from "jsonc-parser";
import {
  Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  type Pair,
  parseDocument,
  visit,
  type YAMLMap,
} from "yaml";
import { InputError, messageOf } from "../errors.ts";
import type { ProblemInput } from "../problem/input.ts";
import { LIMITS } from "../problem/limits.ts";
import { checkShape } from "../problem/schema.ts";

/** Bad input at a known line. */
export class LineError extends InputError {
  readonly line: number;

  constructor(reason: string, line: number) {
    super("", reason, "invalid-file");
    this.line = line;
  }
}

export interface ProblemFile {
  /** Not yet checked. */
  problem: ProblemInput;
  /** The comment at its top. */
  description: string;
  /** The line of a dotted key, or of its nearest parent that the file has. */
  lineOf(path: string): number | undefined;
}

const MAX_ALIASES = 100;
const MAX_NESTING = 200;

/** A plain value with what YAML reserves: a bar at its start, or brackets within. */
const FORMULA = /(?<=^|: +)(?:\|(?=[^\s+\-\d])|[\w\\(-][^,:#{}[\]]*(?=[[{]))(?:[^,:#{}[\]]|\{[^:{}]*\}|\[[^[\]]*\])+/g;

function resolved(document: Document, node: unknown): unknown {
  return isAlias(node) ? node.resolve(document) : node;
}

/** The mappings that `<<` brings into one. */
function mergedInto(document: Document, map: YAMLMap): YAMLMap[] {
  return map.items
    .filter(({ key }) => isScalar(key) && typeof key.value === "symbol")
    .map(({ value }) => resolved(document, value))
    .flatMap((value) => (isSeq(value) ? value.items : [value]))
    .map((source) => resolved(document, source))
    .filter(isMap);
}

function pairOf(document: Document, map: YAMLMap, key: string): Pair | undefined {
  let pair: Pair | undefined = map.items.find((item) => isScalar(item.key) && String(item.key.value) === key);
  for (const source of mergedInto(document, map)) pair ??= pairOf(document, source, key);
  return pair;
}

function offsetOf(document: Document, path: string): number | undefined {
  let node: unknown = document.contents;
  let offset: number | undefined;
  for (const key of path.split(".")) {
    const pair = isMap(node) ? pairOf(document, node, key) : undefined;
    node = resolved(document, pair ? pair.value : isSeq(node) ? node.items[Number(key)] : undefined);
    const located = pair?.key ?? node;
    if (isNode(located)) offset = located.range?.[0];
  }
  return offset;
}

function isProblemKey(key: string): boolean {
  try {
    checkShape({ [key]: {} });
  } catch (error) {
    return !(error instanceof InputError && error.code === "unknown-key" && error.path === key);
  }
  return true;
}

/** Keys at the top, such as `defaults: &base`, that are there only to be merged elsewhere. */
function templateKeys(document: Document): string[] {
  const sources = new Set<unknown>();
  visit(document, { Map: (_, map) => mergedInto(document, map).forEach(sources.add, sources) });
  const pairs = isMap(document.contents) ? document.contents.items : [];
  return pairs
    .filter(({ value }) => sources.has(value) || (isMap(value) && value.items.some((item) => sources.has(item.value))))
    .flatMap(({ key }) =>
      isScalar(key) && typeof key.value === "string" && !isProblemKey(key.value) ? [key.value] : [],
    );
}

function parseYaml(text: string): { document: Document; lines: LineCounter } {
  const attempt = (source: string): { document: Document; lines: LineCounter } => {
    const lines = new LineCounter();
    return { document: parseDocument(source, { lineCounter: lines, logLevel: "silent", merge: true }), lines };
  };
  const first = attempt(text);
  const [error] = first.document.errors;
  if (!error) return first;
  // |u|^2 and {initial: Exp[x]} are not YAML. In quotes they reach the reader of expressions, which can advise.
  const quote = (line: string): string =>
    line.length > LIMITS.expressionLength ? line : line.replace(FORMULA, (value) => `${JSON.stringify(value.trim())} `);
  const second = attempt(text.split("\n").map(quote).join("\n"));
  if (!second.document.errors.length) return second;
  throw new LineError(error.message.split(/ at line \d|\n/)[0], error.linePos?.[0].line ?? 1);
}

function parse(text: string): { document: Document; lines: LineCounter; value: unknown } {
  if (new RegExp(`(?:[[{?-]\\s*){${MAX_NESTING}}`).test(text.replace(/#.*/g, ""))) {
    throw new InputError("", `lists and mappings nest more than ${MAX_NESTING} deep`, "limit-exceeded");
  }
  const { document, lines } = parseYaml(text);
  const pickled = document.warnings.find(({ message }) => message.includes("python/object"));
  if (pickled) {
    const reason = "expected a number or a list, found a Python object; convert it with float() or tolist()";
    throw new LineError(reason, pickled.linePos?.[0].line ?? 1);
  }
  try {
    return { document, lines, value: document.toJS({ maxAliasCount: MAX_ALIASES }) };
  } catch (cause) {
    throw new InputError(
      "",
      `cannot expand the YAML aliases, of which the limit is ${MAX_ALIASES}: ${messageOf(cause)}`,
      "invalid-file",
    );
  }
}

export function parseProblemFile(source: string): ProblemFile {
  // YAML would misread the comments of JSON; blanking them keeps every position.
  const isJson = /^\s*(\{|\/[/*])/.test(source);
  const text = isJson ? stripComments(source, " ").replaceAll("\t", " ") : source;
  const { document, lines, value } = parse(text);
  for (const key of text.includes("<<") ? templateKeys(document) : []) delete (value as Record<string, unknown>)[key];
  return {
    problem: value as ProblemInput,
    description: (/^(?:\s*#.*)*/.exec(source)?.[0] ?? "").replace(/^\s*#+|\s*\n\s*#+/g, "").trim(),
    lineOf(path) {
      const offset = offsetOf(document, path);
      return offset === undefined ? undefined : lines.linePos(offset).line;
    },
  };
}

/** A value as it would stand after a key in a problem file. Nothing, or null, gives undefined. */
export function parseValue(text: string, path: string): unknown {
  try {
    return parse(text).value ?? undefined;
  } catch (error) {
    throw new InputError(path, `cannot read the value: ${messageOf(error)}`);
  }
}

/** A problem as YAML, with each list on one line. */
export function problemText(problem: ProblemInput): string {
  const document = new Document(problem, { aliasDuplicateObjects: false });
  visit(document, { Seq: (_, list) => void Object.assign(list, { flow: true }) });
  return document.toString({ flowCollectionPadding: false });
}
