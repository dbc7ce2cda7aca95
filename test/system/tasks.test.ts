import { execFileSync } from "node:child_process";
import { copyFileSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { launchChromium, serve, watchedPage } from "../support/browser.ts";
import { CLI, temporaryFile, temporaryFolder } from "../support/helpers.ts";

const PYTHON = process.env.PYTHON ?? "/usr/bin/python3";

const blocks = (language) =>
  [...readFileSync("docs/tasks.md", "utf8").matchAll(/^```(\w+)\n(.*?)^```/gms)]
    .filter((match) => match[1] === language)
    .map((match) => match[2]);

test("the worked tasks give what their page says", async () => {
  const cwd = temporaryFolder();
  const read = (file) => readFileSync(join(cwd, file), "utf8");
  const command = `uwdg() { "${process.execPath}" "${CLI}" "$@"; }\n`;
  const printed = blocks("sh").map((block) => execFileSync("sh", ["-ec", command + block], { cwd, encoding: "utf8" }));

  const { probes, estimatedError, warnings } = JSON.parse(read("breather/summary.json"));
  expect(Math.hypot(probes[0].re, probes[0].im)).toBeCloseTo(2, 6);
  expect(estimatedError).toBeLessThan(1e-7);
  expect(warnings).toEqual([]);
  expect(read("table.tex")).toContain("\\toprule");
  expect(printed[2]).toContain("35.57746");

  const { rows } = JSON.parse(read("barrier/scan.json"));
  const transmission = (k) => 1 / (1 + (Math.cosh((Math.PI * Math.sqrt(7)) / 2) / Math.sinh(Math.PI * k)) ** 2);
  expect(rows).toHaveLength(13);
  for (const { varied, outflow, warnings } of rows) {
    let expected = 0;
    for (let k = 0.005; k < 5; k += 0.01)
      expected += 0.01 * Math.sqrt(18 / Math.PI) * Math.exp(-18 * (k - varied.v / 2) ** 2) * transmission(k);
    expect(Math.abs(outflow.right - expected)).toBeLessThan(1e-6);
    expect(warnings).toEqual([]);
  }
  expect(read("barrier/scan.svg")).toContain("outflow right");

  for (const block of blocks("python"))
    execFileSync(PYTHON, ["-c", block], { cwd, env: { ...process.env, MPLBACKEND: "agg" } });
  expect(statSync(join(cwd, "breather.png")).size).toBeGreaterThan(5000);

  copyFileSync("dist/browser/uwdg.js", join(cwd, "uwdg.js"));
  temporaryFile("page.html", blocks("html")[0], cwd);
  const [browser, server] = [await launchChromium(), await serve(cwd)];
  onTestFinished(() => Promise.all([browser.close(), server.close()]));
  const { page, errors } = await watchedPage(browser);
  await page.goto(`${server.url}/page.html`);
  // The breather's peak doubles within its first period.
  await page.waitForFunction(() => [...document.querySelector("polyline").points].some(({ y }) => y < -3.9));
  expect(errors).toEqual([]);
});
