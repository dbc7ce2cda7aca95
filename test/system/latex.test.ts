/** Tables compile in pdflatex with booktabs alone and fit the page, whatever the names in them. */
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { latexText } from "../../src/formats/tables/latex.ts";
import { temporaryFile, temporaryFolder, uwdg } from "../support/helpers.ts";

function errorsOf(body) {
  const cwd = temporaryFolder();
  temporaryFile(
    "table.tex",
    `\\documentclass{article}\\usepackage{booktabs}\\parindent0pt\\begin{document}\n${body}\n\\end{document}`,
    cwd,
  );
  const { status, stdout } = spawnSync("pdflatex", ["-interaction=nonstopmode", "table.tex"], {
    cwd,
    encoding: "utf8",
  });
  return { status, errors: stdout?.match(/^!.*\n?.*|^Overfull.*|Float too large.*/gm) ?? [] };
}

test.each([
  ["ħ", "\\hbar"],
  ["ϵ", "\\epsilon"],
  ["ϑ_2", "\\vartheta"],
  ["ŋ", "U+014B"],
])("a sweep over %s", (name, expected) => {
  const settings = [`parameters.${name}=1`, `dispersion=${name}`, "time.end=0.01"].flatMap((text) => ["--set", text]);
  const sweep = ["--vary", `${name}=1,2`, "--cells", "4,8", "--jobs", "1", "--format", "latex"];
  const { stdout } = uwdg(["converge", "plane-wave", ...settings, ...sweep]);
  expect(stdout).toContain(expected);
  expect(errorsOf(stdout)).toEqual({ status: 0, errors: [] });
});

test.each([
  ["converge", "--cells", "4,8"],
  ["scan", "--vary", "time.end=0.01,1/0"],
  ["converge", "--cells", "4,8", "--degree", "1,2,3", "--measure", "l1,l2,linf,h1,mean,uhat,utilde,jump"],
  ["scan", "--vary", "time.end=0.001:0.01:40", "--vary", "cells=4,8", "--set", "observables={A: u^2, Width: x^2 s}"],
])("the floats in the report of %s %s %s compile, and fit the page", (command, ...options) => {
  const out = join(temporaryFolder(), "out");
  const settings = ["flux={alpha1: 0.25, beta1: 1/h^2}", "time.end=0.01"].flatMap((text) => ["--set", text]);
  uwdg([command, "plane-wave", ...settings, ...options, "--jobs", "1", "--out", out]);
  const { textContent } = parseHTML(readFileSync(join(out, "report.html"), "utf8")).document.querySelector("pre");
  expect(textContent).toContain("\\caption");
  expect(errorsOf(textContent)).toEqual({ status: 0, errors: [] });
});

test("any character", () => {
  const codes = [...Array(0x2c00).keys(), 0x4e2d, 0xfb01, 0xff21, 0x1d713, 0x1f600];
  const lines = codes.map((code) => `a${latexText(String.fromCodePoint(code))}b\\par`);
  expect(errorsOf(lines.join("\n"))).toEqual({ status: 0, errors: [] });
});
