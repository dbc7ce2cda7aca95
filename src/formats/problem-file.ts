/** Problem files, in YAML or in JSON with comments. */
import { stripComments } from "jsonc-parser";
import { Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from "yaml";
import { InputError, messageOf } from "../errors.ts";
import type { ProblemInput } from "../problem/input.ts";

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
  /** The line of a dotted key, or of its nearest parent that the file has. */
  lineOf(path: string): number | undefined;
}

const MAX_ALIASES = 100;
const MAX_NESTING = 200;

function offsetOf(document: Document, path: string): number | undefined {
  let node: unknown = document.contents;
  let offset: number | undefined;
  for (const key of path.split(".")) {
    const pair = isMap(node)
      ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === key)
      : undefined;
    node = pair ? pair.value : isSeq(node) ? node.items[Number(key)] : undefined;
    const located = pair?.key ?? node;
    if (isNode(located)) offset = located.range?.[0];
  }
  return offset;
}

function parse(text: string, lineCounter?: LineCounter): { document: Document; value: unknown } {
  if (new RegExp(`(?:[[{?-]\\s*){${MAX_NESTING}}`).test(text.replace(/#.*/g, ""))) {
    throw new InputError("", `lists and mappings nest more than ${MAX_NESTING} deep`, "limit-exceeded");
  }
  const document = parseDocument(text, { lineCounter, logLevel: "silent" });
  const [error] = document.errors;
  if (error) throw new LineError(error.message.split(/ at line \d|\n/)[0], error.linePos?.[0].line ?? 1);
  try {
    return { document, value: document.toJS({ maxAliasCount: MAX_ALIASES }) };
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
  const lines = new LineCounter();
  const { document, value } = parse(text, lines);
  return {
    problem: value as ProblemInput,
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
