import { InputError } from "../errors.ts";
import { parseProblemFile } from "../formats/problem-file.ts";
import { textTable } from "../formats/tables/table.ts";
import { jsonText } from "../node/files.ts";
import { exampleNames, exampleText } from "../node/package-files.ts";
import { quoted, suggestion } from "../problem/suggest.ts";
import { print } from "./terminal.ts";

function textOf(name: string): string {
  const text = exampleText(name);
  if (!text) throw new InputError("", `there is no example ${quoted(name)}; ${suggestion(name, exampleNames())}`);
  return text;
}

export function examplesCommand(name: string | undefined, { json }: { json?: boolean }): void {
  if (name !== undefined) {
    print(json ? jsonText(parseProblemFile(textOf(name)).problem) : textOf(name));
    return;
  }
  const examples = exampleNames().map((each) => ({ name: each, description: textOf(each).split("\n")[0].slice(2) }));
  // The list has no titles, so its first example stands in the header.
  const [header, ...rows] = examples.map((example) => [example.name, example.description]);
  print(json ? jsonText(examples) : textTable({ header, rows }));
}
