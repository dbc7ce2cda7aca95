import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { temporaryFile, temporaryFolder, uwdg } from "../support/helpers.ts";

function reportOf(command, file, ...options) {
  const out = join(temporaryFolder(), "out");
  expect(uwdg([command, temporaryFile("problem.yaml", file), ...options, "--out", out]).status).toBe(0);
  const { document } = parseHTML(readFileSync(join(out, "report.html"), "utf8"));
  const texts = (selector) => [...document.querySelectorAll(selector)].map(({ textContent }) => textContent);
  const under = (heading) => {
    const blocks = [...document.querySelector("main").children];
    const rest = blocks.slice(blocks.findIndex(({ textContent }) => textContent === heading) + 1);
    return rest
      .slice(
        0,
        rest.findIndex(({ localName }) => localName === "h2"),
      )
      .map(({ textContent }) => textContent)
      .join("\n");
  };
  expect(texts("a").length).toBeGreaterThan(4);
  for (const link of document.querySelectorAll("a"))
    expect(existsSync(join(out, link.getAttribute("href")))).toBe(true);
  return { texts, under };
}

test("a run's report states the problem, and tells a loss from a drift", () => {
  const file = `# A <b>lossy</b>
# trap.
{tolerance: 1e-5, domain: [-9, 9], variables: {x: T, t: z}, potential: T^2 - 0.1i, initial: exp(-T^2/2), time: {end: 1}}`;
  const { texts, under } = reportOf("solve", file);
  expect(texts("p")[0]).toBe("A <b>lossy</b> trap.");
  expect(texts(".equation")).toEqual(["iuz+uTT−(T2−0.1i)u=0"]);
  expect(under("Accuracy")).toMatch(/^Verified/);
  expect(under("The solution")).toMatch(/\|u\| against T.*The potential V.*too few snapshots/s);
  expect(texts("h2")).not.toContain("What is conserved");
  // √π e^{−0.2}
  expect(under("What changes")).toMatch(/The mass, which this problem does not conserve.*1\.4511/s);
  expect(under("The settings that were used")).toMatch(/\d+ cells of degree \d+.*the ipdg flux/s);
  expect(texts("pre")[0]).not.toContain("cells");
});

test("a sweep's report has its warnings, and a caption that names the scheme", () => {
  const file = "{domain: [0, 2pi], initial: exp(i*x), exact: exp(i*(x + t)), flux: central, time: {end: 1, step: 0.1}}";
  const { texts } = reportOf("converge", file, "--cells", "10,20", "--step", "auto", "--jobs", "1");
  expect(texts(".warning").join()).toContain("check that exact solves this problem");
  expect(texts("pre")[0]).toMatch(
    /\\caption\{Errors at t = 1.*central flux on a uniform mesh, and steps chosen.*\\begin\{tabular\}/s,
  );
});

test("a scan's report has its verdict, its failures, and a caption that names the scheme", () => {
  const file = "{domain: [0, 2pi], parameters: {a: 1, b: 2}, initial: a*b*exp(i*x), cells: 8, time: {end: 0.1}}";
  const { texts, under } = reportOf("scan", file, "--vary", "a=1,2,1/0", "--jobs", "1");
  expect(texts("dd").slice(0, 2)).toEqual(["b=2", "a = 1, 2, 1/0"]);
  expect(under("The scan")).toMatch(/Not verified.*1 of 3 runs failed.*\(a\) failed: parameters\.a/s);
  expect(under("LaTeX")).toMatch(/\\caption\{Values at t = 0\.1, against a: .*alternating flux.*8 cells of degree 3/);
});

test("a system's report draws each field by name, and shows what left through open ends", () => {
  const file = `
domain: [-9, 9]
boundary: open
equation: {u: i u_t + u_xx = n u, n: n = -|u|^2/100}
initial: exp(-x^2)
cells: 24
time: {end: 0.1}`;
  const { texts, under } = reportOf("solve", file);
  expect(texts("figcaption").join()).toMatch(/\|u\| at chosen values.*,n at chosen values/);
  expect(texts("a")).toEqual(expect.arrayContaining(["profiles.svg", "profiles-n.svg"]));
  expect(under("The solution")).toMatch(/^The outflow of mass is/);
  expect(under("What changes")).toContain("outflow right");
});
