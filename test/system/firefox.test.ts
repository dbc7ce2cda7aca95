import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { solve } from "../../src/node/index.ts";
import { ISOLATION, serve } from "../support/browser.ts";
import { largestGap, PLANE_WAVE, temporaryFile, temporaryFolder } from "../support/helpers.ts";
import { requireTool } from "../support/install.ts";
import { testPlayground } from "../support/playground.ts";
import { startServer, userOf } from "../support/playground-user.ts";

const PROBLEM = { ...PLANE_WAVE, nonlinearity: "s/(1 + s)", potential: "cos(x)" };

// Puppeteer's profile turns updates, telemetry and the like off. Without names, nothing else can leave the machine.
const browser = await requireTool("puppeteer-core").launch({
  browser: "firefox",
  executablePath: process.env.FIREFOX ?? "/usr/bin/firefox-esr",
  extraPrefsFirefox: { "network.dns.disabled": true, "network.connectivity-service.enabled": false },
});
const playground = await startServer();

afterAll(async () => {
  playground.server.kill();
  await browser.close();
});

testPlayground(async (hash = "") => {
  const [page, errors] = [await browser.newPage(), []];
  page.on("pageerror", ({ message }) => errors.push(message));
  onTestFinished(async () => {
    await page.close();
    expect(errors).toEqual([]);
  });
  await page.goto(playground.url + hash);
  return userOf(page);
});

test.each([
  ["an ordinary page", {}, 1],
  ["an isolated page", ISOLATION, 2],
])("Firefox gives Node's results in %s", async (_, headers, threads) => {
  const folder = temporaryFolder();
  temporaryFile("index.html", "<title>empty</title>", folder);
  copyFileSync("dist/browser/uwdg.js", join(folder, "uwdg.js"));
  const [server, page] = [await serve(folder, headers), await browser.newPage()];
  onTestFinished(() => page.close().then(server.close));
  await page.goto(`${server.url}/index.html`);
  const found = await page.evaluate(`import("${server.url}/uwdg.js").then(async ({ converge, solve }) => {
    const { threads, solution } = await solve(${JSON.stringify(PROBLEM)}, { threads: 2 });
    const { rows } = await converge(${JSON.stringify(PLANE_WAVE)}, { cells: [10, 20] });
    return { threads, order: rows[1].order.l2, values: [...solution.coefficients] };
  })`);
  expect(found).toMatchObject({ threads, order: expect.closeTo(4, 0) });
  expect(largestGap((await solve(PROBLEM)).solution.coefficients, found.values)).toBeLessThan(1e-12);
});
