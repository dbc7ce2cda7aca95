import { parseHTML } from "linkedom";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { linePlot } from "../../src/formats/plots/frame.ts";
import { report } from "../../src/formats/reports/report.ts";
import { scientific } from "../../src/formats/tables/table.ts";
import { formatTable } from "../../src/formats/tables/table-formats.ts";

const tableOf = (text) => ({ header: ["name", "error"], rows: [[text, scientific(-1.234e-5)]] });

test("in HTML and SVG", () => {
  const text = '</text><script>"&$&</script>';
  const svg = linePlot({ label: "x" }, { label: "y" }, [
    {
      label: text,
      points: [
        [0, 0],
        [1, 1],
      ],
    },
  ]);
  const blocks = [
    { heading: text },
    { text },
    { warning: text },
    { code: text },
    tableOf(text),
    { name: "plot", caption: text, svg },
  ];
  const { document } = parseHTML(report(text, blocks, "1"));
  expect(document.querySelector("script")).toBeNull();
  for (const selector of ["h1", "h2", "p", ".warning", "pre", "td", "figcaption", "svg > text"])
    expect(document.querySelector(selector).textContent).toBe(text);
});

test("in CSV, where numbers keep their digits and formulas stay inert", () => {
  expect(Papa.parse(formatTable(tableOf('=A1,"b"\nc'), "csv").trim()).data[1]).toEqual(['\'=A1,"b"\nc', "-0.00001234"]);
});

test("in LaTeX", () => {
  expect(formatTable(tableOf("\\input{a_b} 5% & $x^2$ #"), "latex")).toContain(
    String.raw`\textbackslash{}input\{a\_b\} 5\% \& \$x\textasciicircum{}2\$ \# & $-1.23\times10^{-5}$ \\`,
  );
});

test("in Markdown and on a terminal", () => {
  expect(formatTable(tableOf("a|b\n*c* <i>"), "markdown").split("\n")[2]).toBe(
    String.raw`| a\|b \*c\* \<i\> | -1.23e-05 |`,
  );
  expect(formatTable(tableOf("a\u001b[2J"), "text")).toBe("name       error\na [2J  -1.23e-05\n");
});
