import { once } from "node:events";
import { readFileSync } from "node:fs";
import { get } from "node:http";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { launchChromium, watchedPage } from "../support/browser.ts";
import { PLANE_WAVE, temporaryFile, uwdg } from "../support/helpers.ts";
import { testPlayground } from "../support/playground.ts";
import { eventually, field, linked, startServer, userOf } from "../support/playground-user.ts";

const { server, url } = await startServer();
const browser = await launchChromium();

afterAll(async () => {
  server.kill();
  await browser.close();
});

/** The page does not slow its runs down. */
const HURRIED = { reducedMotion: "reduce" };

async function open(hash = "", options = {}) {
  const { page, errors } = await watchedPage(browser, options);
  onTestFinished(async () => {
    await page.context().close();
    expect(errors).toEqual([]);
  });
  await page.goto(url + hash);
  return userOf(page);
}

testPlayground(open);

test("the server listens on 127.0.0.1 and serves the page's files alone", async () => {
  const { hostname, port } = new URL(url);
  const statusOf = async (path) => (await once(get({ hostname, port, path }), "response"))[0].resume().statusCode;
  expect(hostname).toBe("127.0.0.1");
  expect(await Promise.all(["/", "/main.js", "/../node/cli.js", "/%2e%2e/LICENSES.txt"].map(statusOf))).toEqual([
    200, 200, 404, 404,
  ]);
  expect(uwdg(["playground", "--port", port])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("is in use"),
  });
});

test("the first visit plays, obeys the keyboard, and ends in a measured error", async () => {
  const { page, text, status, isMoving } = await open();
  expect(await text("header")).toContain("Schrödinger");
  await eventually(isMoving).toBe(true);
  await page.focus("#sliders label:last-child input");
  for (const key of ["Tab", "Space"]) await page.keyboard.press(key);
  expect([await text("#play"), await isMoving()]).toEqual(["Play", false]);
  for (const key of ["Tab", "Enter"]) await page.keyboard.press(key);
  expect(await status()).toMatch(/^Stopped/);
  await page.emulateMedia(HURRIED);
  for (const key of ["Tab", "Enter"]) await page.keyboard.press(key);
  await eventually(status).toMatch(/^Verified/);
  expect(await text("#warnings")).toBe("");
});

test("every example plays, at phone width, with the editor under its plot", async () => {
  const { page, progress } = await open("", { viewport: { width: 360, height: 640 } });
  await page.check("#show-spectrum");
  for (const button of await page.locator("button").all())
    expect((await button.boundingBox()).height).toBeGreaterThanOrEqual(44);
  for (const { name } of uwdg(["examples", "--json"]).json()) {
    await page.selectOption("#example", name);
    await eventually(progress).toBeGreaterThan(0);
    expect(await page.evaluate(() => document.documentElement.scrollWidth), name).toBe(360);
    const [plot, editor] = await Promise.all(["#profile", "#problem"].map((id) => page.locator(id).boundingBox()));
    expect(editor.y - plot.y, name).toBeLessThan(640);
  }
});

test("a bad expression and a blow-up leave it usable", async () => {
  const { page, fill, status } = await open(linked(PLANE_WAVE));
  await fill("initial", "sehc(x)");
  expect(await page.textContent(`label:has(${field("initial")}) + #field-error`)).toContain('did you mean "sech"');
  for (const [path, text] of Object.entries({ initial: "30", "time.end": "9", "time.step": "0.1" }))
    await fill(path, text);
  await eventually(status).toContain("blew up");
  expect(await page.$("#field-error")).toBeNull();
  await fill("initial", "cos(x)/9");
  await eventually(status).toContain("Done");
});

test("with a tolerance it follows a narrow soliton backwards, and tells what is conserved from what changes", async () => {
  const { page, fill, status, text, texts } = await open(
    linked({
      domain: [-200, 200],
      nonlinearity: "2*s",
      exact: "4*sech(4*(x - 2t))*exp(i*(x + 15t))",
      time: { start: 1, end: 0.5 },
      snapshots: 11,
    }),
    HURRIED,
  );
  await fill("observables", "centre = x*s/8");
  await fill("tolerance", "1e-6");
  await eventually(status).toMatch(/^Verified: .* on \d+ to \d+ cells/s);
  expect(Number(await text("#observable-values dd"))).toBeCloseTo(1, 4);
  const titles = ["|u| over x and t", "The mesh", "Observables", "The highest peak of |u|, close up"];
  expect(await texts("#cards h2")).toEqual([...titles, "The numerical drift of what is conserved"]);
  expect(await page.isVisible("#spectrum canvas")).toBe(false);
  await page.check("#show-spectrum");
  expect(await page.isVisible("#spectrum canvas")).toBe(true);

  await fill("equation", "i u_t + u_xx + 2|u|^2 u = i u/9");
  await eventually(status).toContain("exact does not solve this problem");
  expect(await texts("#cards h2")).toContain("The mass, which is not conserved");
});

test("it shows a stationary state without any time, and its warnings", async () => {
  const { page, fill, status, text, texts } = await open(linked({ domain: [-10, 10], potential: "x^2", degree: 6 }));
  await fill("initial", "{stationary:{mass:1, nodes:1}}");
  await eventually(status).toContain("μ = 3,");
  expect([await page.isVisible("#profile canvas"), await texts("#cards h2")]).toEqual([true, []]);
  await fill("cells", "4");
  await eventually(() => text("#warnings")).toContain("fails to resolve");
});

test("open ends give the transmission", async () => {
  const { page, status } = await open("", HURRIED);
  await page.selectOption("#example", "tunnelling");
  await eventually(status).toMatch(/^Verified.*outflow of mass is 0\.6\d+ on the left and 0\.32\d+ on the right/);
  expect(await page.innerText("#cards")).not.toContain("close up");
});

test("the theory and the sweep name one scheme, and the table can be saved", async () => {
  const { page, fill, text, save } = await open(linked({ ...PLANE_WAVE, flux: { beta2: 1 }, degree: 1 }));
  await eventually(() => text("#flux-facts")).toMatch(/Case 2.*Expected order1$/);
  await fill("tolerance", "1e-6");
  await eventually(() => text("#flux-reason")).toContain("this run chooses its own");
  await page.fill("#sweep-cells", "40, 80");
  await page.press("#sweep-cells", "Enter");
  await eventually(() => text("#sweep-status")).toContain("the ipdg flux");
  expect(await text("#flux-title")).toMatch(/the ipdg flux.*80 cells of degree 3/);
  expect(await text("#sweep-table tr:last-child td:nth-child(3)")).toMatch(/^(3\.9|4\.0)/);
  expect(await page.isVisible("#sweep-plot canvas")).toBe(true);
  expect(readFileSync(await save("#sweep-latex"), "utf8")).toMatch(/\\caption\{.*the ipdg flux/);

  await page.fill("#sweep-cells", "8");
  await page.fill("#sweep-degrees", "2, 3, 4");
  await page.press("#sweep-degrees", "Enter");
  await eventually(() => text("#sweep-status")).toContain("against the degree");
  expect(await text("#sweep-plot .u-legend")).toContain("8 cells");
});

test("a potential that is steered up from 0 gets its legend, and a radial run says why it has no spectrum", async () => {
  const problem = { ...PLANE_WAVE, exact: undefined, initial: 1, parameters: { a: 0 }, potential: "a*cos(x)" };
  const { page, set, text, isMoving } = await open(linked({ ...problem, snapshots: 401 }));
  await eventually(isMoving).toBe(true);
  expect(await text("#profile .u-legend")).not.toContain("V");
  await set('#sliders [name="a"]', "25");
  await eventually(() => text("#profile .u-legend")).toContain("V");
  await page.selectOption("#example", "radial-collapse");
  await eventually(() => page.innerText("label:has(#show-spectrum)")).toContain("none along a radius");
});

test("its downloads start a run of the command", async () => {
  const { page, status } = await open("", HURRIED);
  await page.selectOption("#example", "bright-soliton");
  await eventually(status).toContain("Done");
  const save = async (id) => {
    const [download] = await Promise.all([page.waitForEvent("download"), page.click(id)]);
    return temporaryFile(download.suggestedFilename(), readFileSync(await download.path()));
  };
  const problem = await save("#save-problem");
  for (const id of ["#save-csv", "#save-npz"]) {
    expect(
      uwdg(["solve", problem, "--set", `initial.file=${await save(id)}`, "--set", "time.start=4", "--json"]).json()
        .error.l2,
    ).toBeLessThan(1e-6);
  }
});

test("a broken link says so", async () => {
  expect(await (await open("#problem=%7Bbroken")).text("#notice")).toContain("link is broken");
});

test("the address catches up with more edits than the browser lets through", async () => {
  const { page } = await open(linked(PLANE_WAVE));
  await page.evaluate(() => {
    history.pushState = history.replaceState = () => {};
  });
  await page.fill(field("cells"), "17");
  await page.evaluate(() => [delete history.pushState, delete history.replaceState]);
  await eventually(() => decodeURIComponent(page.url())).toContain('"cells":17');
});

test("it reloads offline", async () => {
  const own = await startServer();
  onTestFinished(() => void own.server.kill());
  const { page, isMoving } = await open();
  await page.goto(own.url);
  await page.evaluate(() => navigator.serviceWorker.ready.then(() => {}));
  own.server.kill();
  await once(own.server, "close");
  await page.reload();
  await eventually(isMoving).toBe(true);
});

test("a thousand restarts leave nothing behind", async () => {
  const { page, status } = await open(linked({ ...PLANE_WAVE, snapshots: 11 }), HURRIED);
  const session = await page.context().newCDPSession(page);
  // Every fiftieth gets as far as drawing. The next is ended while its worker starts, and the others at once.
  const restart = (times) =>
    page.evaluate(async (count) => {
      const wait = () => new Promise((done) => setTimeout(done, 10));
      for (let n = 1; n <= count; n++) {
        document.getElementById("restart").click();
        if (n % 50 === 1) await wait();
        while (n % 50 === 0 && !document.getElementById("clock").textContent) await wait();
      }
    }, times);
  const retained = async () => {
    await eventually(status).toContain("Done");
    await session.send("HeapProfiler.collectGarbage");
    return { ...(await session.send("Runtime.getHeapUsage")), ...(await session.send("Memory.getDOMCounters")) };
  };
  await retained();
  await restart(100);
  const before = await retained();
  await restart(1000);
  const after = await retained();
  expect(after.usedSize - before.usedSize).toBeLessThan(1e6);
  // Fewer than one for each run that was drawn.
  for (const count of ["nodes", "jsEventListeners"]) expect(after[count] - before[count], count).toBeLessThan(20);
  await eventually(() => page.workers().length).toBe(1);
});
