/** The library and the playground in Chromium. */
import type { AddressInfo } from "node:net";
import type { Page } from "playwright-core";
import { solve } from "uwdg";
import { launchChromium } from "../scripts/chromium.ts";
import { messageOf } from "../src/errors.ts";
import { serveFolder } from "../src/node/static-server.ts";
import { fastest, figure, PLANE_WAVE, show } from "./measure.ts";

async function visit(page: Page, folder: string, file: string, work: () => Promise<void>): Promise<void> {
  const server = await serveFolder(folder, 0);
  try {
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/${file}`);
    await work();
  } finally {
    server.close().closeAllConnections();
  }
}

async function compareWithNode(page: Page): Promise<void> {
  const inPage = `import("./uwdg.js").then(({ solve }) => solve(${JSON.stringify(PLANE_WAVE)})).then(({ seconds }) => seconds.stepping)`;
  const seconds = await fastest(
    { chromium: () => page.evaluate<number>(inPage), node: async () => (await solve(PLANE_WAVE)).seconds.stepping },
    8,
  );
  show("Chromium's time over Node's", figure(seconds.chromium / seconds.node, "×"), "≤ 1.3");
}

async function countFrames(page: Page): Promise<void> {
  await page.waitForFunction(() => (document.getElementById("progress") as HTMLProgressElement).value > 0.1);
  const { refreshes, drawn, seconds } = await page.evaluate(async () => {
    const progress = document.getElementById("progress") as HTMLProgressElement;
    const start = await new Promise(requestAnimationFrame);
    const counts = { refreshes: 0, drawn: 0, seconds: 0 };
    for (let shown = progress.value; shown < 0.9; shown = progress.value) {
      counts.seconds = ((await new Promise(requestAnimationFrame)) - start) / 1000;
      counts.refreshes++;
      counts.drawn += Number(progress.value !== shown);
    }
    return counts;
  });
  show(
    "The playground's default example",
    `${figure(drawn / seconds)} of ${figure(refreshes / seconds)} frames/s`,
    "the display's rate",
  );
}

export async function browser(): Promise<void> {
  const chromium = await launchChromium().catch((error) => console.log(`  Skipped. ${messageOf(error)}`));
  if (!chromium) return;
  try {
    const page = await chromium.newPage();
    show("Chromium", chromium.version());
    await visit(page, "dist/browser", "formats.js", () => compareWithNode(page));
    await visit(page, "dist/playground", "", () => countFrames(page));
  } finally {
    await chromium.close();
  }
}
