/** Runs every block of code in the README and the manual, and checks their links and their lists of names. */
import { execFileSync, spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import * as formats from "../../src/formats/index.ts";
import * as library from "../../src/node/index.ts";
import { launchChromium, serve, watchedPage } from "../support/browser.ts";
import { CLI, PLANE_WAVE, temporaryFile, temporaryFolder, uwdg } from "../support/helpers.ts";
import { blocksOf, PAGES, proseOf, textOf } from "../support/manual.ts";

const PYTHON = process.env.PYTHON ?? "/usr/bin/python3";

const trackedFiles = (...patterns) =>
  execFileSync("git", ["ls-files", "--cached", "--others", "--exclude-standard", ...patterns], { encoding: "utf8" })
    .trim()
    .split("\n");

function outputOf(command, args, cwd) {
  const env = { ...process.env, MPLBACKEND: "agg" };
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, env, encoding: "utf8" });
  expect(status, `${args.join(" ")}\n${stdout}${stderr}`).toBe(0);
  expect(stderr).not.toMatch(/^warning/m);
  return stdout;
}

/** In a quotation, `…` stands for anything. */
function expectQuoted(printed, quoted) {
  const parts = quoted.trim().split("…");
  const pattern = parts.map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")).join(".*");
  expect(printed.trim()).toMatch(new RegExp(`^${pattern}$`, "s"));
}

/** `npm start` runs here. The README's other npm lines are too slow to run twice, so each must be in the file that does run it. */
function runNpmLine(line) {
  if (line.startsWith("npm start"))
    return expect(outputOf("npm", ["start"], ".")).toMatch(/^Verified: .*report\.html/ms);
  const [start] = /^npm (?:test|pack|install (?:--global|PATH))/.exec(line);
  if (start === "npm test") expect(textOf(".ci/run")).toMatch(/^npm test$/m);
  else expect(textOf("test/system/package.test.ts")).toContain(`runReadmeLine(npm, "${start}"`);
}

function runModule(file, code, cwd) {
  const printed = outputOf(process.execPath, [file], cwd);
  const quoted = [...code.matchAll(/console\.log\(.*\); \/\/ (.*)/g)].map(([, comment]) => comment);
  if (quoted.length) expectQuoted(printed, quoted.join("\n"));
  return printed;
}

/** Each runs a block in the page's folder. Those whose output can be quoted return it. */
const RUNNERS = {
  yaml(code, cwd, page) {
    const name = /^# (\S+\.yaml)\n/.exec(code)?.[1] ?? "unnamed.yaml";
    const command = page === "docs/modes.md" ? "modes" : "solve";
    const printed = outputOf(process.execPath, [CLI, command, temporaryFile(name, code, cwd), "--json"], cwd);
    const { warnings, verified } = JSON.parse(printed);
    expect({ warnings, verified }).toEqual({ warnings: [], verified: /^tolerance:/m.test(code) || null });
  },
  sh(code, cwd) {
    if (code.startsWith("npm ")) return code.trim().split("\n").forEach(runNpmLine);
    return outputOf("sh", ["-ec", `uwdg() { "${process.execPath}" "${CLI}" "$@"; }\n${code}`], cwd);
  },
  js: (code, cwd) => runModule(temporaryFile("block.mjs", code, cwd), code, cwd),
  ts(code, cwd) {
    const settings = ["--strict", "--module", "nodenext", "--target", "es2022"];
    outputOf(resolve("node_modules/.bin/tsc"), [...settings, temporaryFile("block.mts", code, cwd)], cwd);
    return runModule("block.mjs", code, cwd);
  },
  python: (code, cwd) => outputOf(PYTHON, ["-c", code], cwd),
  async html(code, cwd) {
    copyFileSync("dist/browser/uwdg.js", join(cwd, "uwdg.js"));
    temporaryFile("page.html", code, cwd);
    const [browser, server] = [await launchChromium(), await serve(cwd)];
    onTestFinished(() => Promise.all([browser.close(), server.close()]));
    const { page, errors } = await watchedPage(browser);
    await page.goto(`${server.url}/page.html`);
    // The breather's peak doubles within its first period.
    await page.waitForFunction(() => [...document.querySelector("polyline").points].some(({ y }) => y < -3.9));
    expect(errors).toEqual([]);
  },
};

const readJson = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));

/** What a page's sentences say about the files that its blocks wrote. */
const CLAIMS = {
  "docs/tolerance.md": (cwd) => expect(textOf(join(cwd, "results/report.html"))).toContain("Verified"),
  "docs/formats.md": (cwd) => expect(statSync(join(cwd, "breather.png")).size).toBeGreaterThan(5000),
  "docs/commands.md"(cwd) {
    const [{ error }] = readJson(cwd, "dispersion/flux.json").dispersion;
    expect(textOf("docs/commands.md")).toContain((error.re ?? error).toPrecision(6));
    expect(readJson(cwd, "run/summary.json").time).toBe(6);
  },
  "docs/sweeps.md"(cwd) {
    const { rows } = readJson(cwd, "barrier/scan.json");
    const transmission = (k) => 1 / (1 + (Math.cosh((Math.PI * Math.sqrt(7)) / 2) / Math.sinh(Math.PI * k)) ** 2);
    expect(rows).toHaveLength(13);
    for (const { varied, outflow, warnings } of rows) {
      let expected = 0;
      for (let k = 0.005; k < 5; k += 0.01)
        expected += 0.01 * Math.sqrt(18 / Math.PI) * Math.exp(-18 * (k - varied.v / 2) ** 2) * transmission(k);
      expect(Math.abs(outflow.right - expected)).toBeLessThan(1e-6);
      expect(warnings).toEqual([]);
    }
    expect(textOf(join(cwd, "barrier/scan.svg"))).toContain("outflow right");

    const { order, undampedOrder } = readJson(cwd, "graded/convergence.json").rows[1];
    expect([order.mean, undampedOrder.mean].map(Math.round)).toEqual([6, 4]);
    expect(textOf(join(cwd, "graded/convergence.tex"))).toContain("\\toprule");
  },
};

test.each(PAGES)("the blocks of %s run, and give what it says", async (page) => {
  expect(proseOf(page), "a block that is indented or unclosed would not be run").not.toMatch(/\n\n {4}|```|~~~/);
  const cwd = temporaryFolder();
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(resolve("."), join(cwd, "node_modules/uwdg"));
  let printed = "";
  for (const { language, code } of blocksOf(page)) {
    expect([...Object.keys(RUNNERS), "text"]).toContain(language);
    if (language === "text") expectQuoted(printed, code);
    else printed = (await RUNNERS[language](code, cwd, page)) ?? "";
  }
  CLAIMS[page]?.(cwd);
});

const anchorsOf = (page) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, "")
      .replaceAll(" ", "-"),
  );

test("every relative link and anchor resolves, and so does every page that the code names", () => {
  const broken = trackedFiles("*.md", ":!test/stored").flatMap((page) =>
    [...proseOf(page).matchAll(/\]\((?!\w+:)([^)#]*)#?([^)]*)\)/g)]
      .filter(([, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
  const named = trackedFiles("*.ts").flatMap(
    (file) => textOf(file).match(/\b(?:docs|src|assembly)\/[\w/]+\.md/g) ?? [],
  );
  expect(named.filter((page) => !existsSync(page))).toEqual([]);
  expect(PAGES.slice(1).filter((page) => !textOf("README.md").includes(`](${page})`))).toEqual([]);
});

test("the manual names every key, command, option, export, result field and code", async () => {
  const found = (text, pattern) => [...text.matchAll(pattern)].map(([, name]) => name);
  const commands = found(uwdg(["--help"]).stdout, /^ {2}(\w+) \[options\]/gm);
  const sources = trackedFiles("src/*.ts").map(textOf).join("\n");
  const lists = [
    found(textOf("src/problem/input.ts"), /^ +(\w+)\??: /gm),
    commands,
    commands.flatMap((command) => found(uwdg([command, "--help"]).stdout, /^ {2}(--[\w-]+)/gm)),
    Object.keys({ ...library, ...formats }),
    Object.keys(await library.solve(PLANE_WAVE)),
    found(sources, /(?:code: |new UwdgError\(\s*)"([a-z-]+)"/g),
  ];
  expect(lists.filter((names) => names.length < 8)).toEqual([]);
  const words = new Set(found(PAGES.map(textOf).join("\n"), /([\w-]+)/g));
  // A run turns this code into the warning `single-thread`.
  expect(lists.flat().filter((name) => !words.has(name))).toEqual(["threads-unavailable"]);
});
