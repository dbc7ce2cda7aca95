import { copyFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build as esbuild } from "esbuild";
import { build as vite } from "vite";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { solve } from "../../src/node/index.ts";
import { ISOLATION, launchChromium, serve, watchedPage } from "../support/browser.ts";
import { largestGap } from "../support/helpers.ts";
import { projectWith, tarball } from "../support/install.ts";

const PROBLEM = {
  domain: [-20, 20],
  nonlinearity: "2*s/(1 + s/9)",
  initial: "sech(x)*exp(i*x)",
  flux: "central",
  time: { end: 1, step: 0.005 },
};
const POLICY = { "Content-Security-Policy": "script-src 'self' 'wasm-unsafe-eval'" };
const PLAIN = "./node_modules/uwdg/dist/browser/uwdg.js";

const solving = (from, finish) => `import { solve } from "${from}";
solve(${JSON.stringify(PROBLEM)}).then(({ solution }) => ${finish}([...solution.coefficients]));`;
const listening = (worker) => `new Worker(${worker}, { type: "module" }).onmessage = ({ data }) => report(data);`;

const folder = projectWith(tarball);
const browser = await launchChromium();
const inNode = (await solve(PROBLEM)).solution.coefficients;

beforeAll(async () => {
  const files = {
    "main.js": solving("uwdg", "report"),
    "worker.js": solving("uwdg", "postMessage"),
    "start-worker.js": listening('new URL("./worker.js", import.meta.url)'),
    "plain.js": solving(PLAIN, "report"),
    "plain-worker.js": solving(PLAIN, "postMessage"),
    "start-plain-worker.js": listening('"plain-worker.js"'),
    "iife.html": '<script src="iife.js"></script>',
    "empty.html": "<title>empty</title>",
  };
  for (const name of ["main", "start-worker", "plain", "start-plain-worker"])
    files[`${name}.html`] = `<script type="module" src="./${name}.js"></script>`;
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  copyFileSync("examples/embedding/browser.html", join(folder, "example.html"));

  const { warnings } = await esbuild({
    entryPoints: [join(folder, "main.js")],
    bundle: true,
    format: "iife",
    outfile: join(folder, "iife.js"),
  });
  expect(warnings).toEqual([]);
  for (const name of ["main", "start-worker"]) {
    copyFileSync(join(folder, `${name}.html`), join(folder, "index.html"));
    await vite({ root: folder, configFile: false, logLevel: "error", build: { outDir: `vite-${name}` } });
  }
});

afterAll(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

async function open(root, file, headers, prepare = () => {}) {
  const server = await serve(join(folder, root), headers);
  const { page, errors } = await watchedPage(browser);
  onTestFinished(() => page.close().then(server.close));
  await prepare(page);
  await page.goto(`${server.url}/${file}`);
  return { page, errors };
}

test.each([
  ["a default Vite build", "vite-main", "index.html"],
  ["a worker built by Vite", "vite-start-worker", "index.html"],
  ["an esbuild IIFE", ".", "iife.html"],
  ["a plain module script", ".", "plain.html"],
  ["a plain worker", ".", "start-plain-worker.html"],
])("%s gives Node's result under a strict policy", async (_, root, file) => {
  const reports = [];
  const { errors } = await open(root, file, POLICY, (page) =>
    page.exposeFunction("report", (values) => reports.push(values)),
  );
  await expect.poll(() => reports.length + errors.length, { timeout: 30_000 }).toBeGreaterThan(0);
  expect(errors).toEqual([]);
  expect(largestGap(inNode, reports[0])).toBeLessThan(1e-12);
});

test("a bundle that imports solve is at most 350 kB gzipped, even unminified", () => {
  expect(gzipSync(readFileSync(join(folder, "iife.js"))).length).toBeLessThan(350_000);
});

/** Runs a function of the library and the problem in a page. As text, because vitest rewrites import(). */
const inPage = (page, work) =>
  page.evaluate(`import("${PLAIN}").then((uwdg) => (${work})(uwdg, ${JSON.stringify(PROBLEM)}))`);

test("solve yields to the page and honours its signal", async () => {
  const { page } = await open(".", "empty.html", POLICY);
  const code = await inPage(page, (uwdg, problem) => {
    const controller = new AbortController();
    const onProgress = () => requestAnimationFrame(() => controller.abort());
    return uwdg
      .solve({ ...problem, time: { end: 1e6, step: 1e-3 } }, { signal: controller.signal, onProgress })
      .catch((error) => error.code);
  });
  expect(code).toBe("aborted");
});

test.each([
  ["isolated", ISOLATION, 2, []],
  ["not isolated", {}, 1, ["single-thread"]],
  ["isolated, but without blob: workers", { ...ISOLATION, ...POLICY }, 1, ["single-thread"]],
])("threads in a page that is %s", async (_, headers, threads, warnings) => {
  const { page } = await open(".", "empty.html", headers);
  const result = await inPage(page, async (uwdg, problem) => {
    const run = await uwdg.solve(problem, { threads: 2 });
    return {
      threads: run.threads,
      warnings: run.warnings.map(({ code }) => code),
      values: [...run.solution.coefficients],
    };
  });
  expect(result).toMatchObject({ threads, warnings });
  expect(largestGap(inNode, result.values)).toBeLessThan(1e-12);
});

test("an engine without SIMD gets a clear message", async () => {
  const { page } = await open(".", "empty.html", {});
  const message = await inPage(page, (uwdg, problem) => {
    WebAssembly.validate = () => false;
    return uwdg.solve(problem).catch((error) => `${error.code}: ${error.message}`);
  });
  expect(message).toMatch(/^unsupported-engine: .*no WebAssembly SIMD/);
});

test("the kernels with fused multiply-add agree with Node's at every degree", async () => {
  const { page } = await open(".", "empty.html", {});
  for (let degree = 1; degree <= 12; degree++) {
    const problem = {
      ...PROBLEM,
      degree,
      cells: 61,
      nonlinearity: ["2*s", "s - s^2", "log(1 + s)"][degree % 3],
      flux: { beta2: degree % 2 ? "h/99" : 0 },
    };
    const values = await page.evaluate(
      `import("${PLAIN}").then(async ({ solve }) => [...(await solve(${JSON.stringify(problem)})).solution.coefficients])`,
    );
    expect(largestGap((await solve(problem)).solution.coefficients, values)).toBeLessThan(1e-12);
  }
});

test("extended precision has its digits in a page, with fused multiply-add, from the one file", async () => {
  const { page } = await open(".", "empty.html", POLICY);
  const error = await inPage(page, async (uwdg) => {
    const wave = { domain: [0, "2pi"], nonlinearity: "4*s/(1 + s)", exact: "exp(i*(x + t))", degree: 12, cells: 63 };
    return (await uwdg.solve({ ...wave, precision: "extended", time: { end: 0.3 } })).error.l2;
  });
  expect(error).toBeLessThan(1e-28);
});

test("the embedding example animates", async () => {
  const { page, errors } = await open(".", "example.html", {});
  await expect.poll(() => page.textContent("output"), { timeout: 30_000 }).toMatch(/^t = 0\.[2-9]\d, mass 8\.000$/);
  expect(errors).toEqual([]);
});
