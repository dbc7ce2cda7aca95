import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, expect, test } from "vitest";
import { launchChromium } from "../support/browser.ts";
import { temporaryFolder, uwdg } from "../support/helpers.ts";

const browser = await launchChromium();
afterAll(() => browser.close());

/** Between margins of 1 cm. */
const A4 = 718;

test.each([
  "solve manakov --set time.end=0.1 --set snapshots=11",
  "converge plane-wave --cells 10,20 --degree 1,2 --step auto --jobs 1",
  "scan tunnelling --vary p=1,2 --set time.end=0.1 --jobs 1",
])("the tables of %s are whole on a phone and on paper, and only a screen is dark", async (command) => {
  const out = join(temporaryFolder(), "out");
  expect(uwdg([...command.split(" "), "--out", out]).status).toBe(0);
  const page = await browser.newPage({ colorScheme: "dark" });
  await page.goto(pathToFileURL(join(out, "report.html")).href);
  for (const [media, width] of Object.entries({ screen: 390, print: A4 })) {
    await page.emulateMedia({ media });
    await page.setViewportSize({ width, height: 800 });
    const rights = await page.$$eval("table, svg", (all) => all.map((each) => each.getBoundingClientRect().right));
    expect(rights.length).toBeGreaterThan(3);
    expect(Math.max(...rights), media).toBeLessThanOrEqual(width);
    const paper = await page.$eval("body", (body) => getComputedStyle(body).backgroundColor);
    expect(paper === "rgb(255, 255, 255)", media).toBe(media === "print");
  }
  await page.close();
});

test("a long table has its header on every printed page", async () => {
  const out = join(temporaryFolder(), "out");
  const scan = ["--vary", "time.end=0.001:0.01:120", "--set", "cells=4", "--set", "degree=6", "--jobs", "1"];
  expect(uwdg(["scan", "plane-wave", ...scan, "--out", out]).status).toBe(0);
  const page = await browser.newPage();
  await page.goto(pathToFileURL(join(out, "report.html")).href);
  await page.addStyleTag({ content: "main > :not(.table), footer { display: none }" });
  await page.pdf({ path: join(out, "report.pdf") });
  const text = execFileSync("pdftotext", ["-layout", join(out, "report.pdf"), "-"], { encoding: "utf8" });
  const pages = text.split("\f").filter((each) => each.trim());
  expect(pages.length).toBeGreaterThan(2);
  for (const each of pages) expect(each.trim()).toMatch(/^time\.end/);
  await page.close();
});
