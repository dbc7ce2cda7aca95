import { expect, test } from "vitest";
import { parseProblemFile } from "../../src/formats/problem-file.ts";
import { decodeText } from "../../src/formats/text.ts";

const read = (contents) => parseProblemFile(decodeText(Buffer.from(contents), ""));
const YAML = "domain: [-1, 2pi]\ninitial: x\ntime:\n  end: 1\n  step: 1e-4\n";

test.each(
  Object.entries({
    YAML,
    "UTF-16 with CRLF": Buffer.from(`\ufeff${YAML.replaceAll("\n", "\r\n")}`, "utf16le"),
    "pasted from a paper": "domain: [−1,\u00a02pi]\ninitial: “x”\ntime:\n  end: 1\n  step: 1E−4",
    "JSON with comments":
      '// A problem\n{\t"domain": [-1, "2pi"], /* a, b */\n\t"initial": "x", // data\n\t"time": {"end": 1,\n"step": 1E-4,},\n}',
  }),
)("%s", (_, contents) => {
  const { problem, lineOf } = read(contents);
  expect(problem).toEqual({ domain: [-1, "2pi"], initial: "x", time: { end: 1, step: 1e-4 } });
  expect([lineOf("time.step"), lineOf("time.method"), lineOf("cells")]).toEqual([5, lineOf("time"), undefined]);
});

const bomb = Array.from({ length: 30 }, (_, n) => `a${n + 1}: &a${n + 1} [${Array(9).fill(`*a${n}`)}]`);

test.each([
  ["a repeated key", "cells: 1\ncells: 2", "unique"],
  ["an alias bomb", ["a0: &a0 [x]", ...bomb].join("\n"), "aliases"],
  ["deep nesting", `domain: ${"[".repeat(100_000)}`, "nest more than"],
])("%s is refused", (_, contents, message) => expect(() => read(contents)).toThrow(message));
