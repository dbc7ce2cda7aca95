/** The playground's behaviour, which must hold in every browser. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import { expect, test } from "vitest";
import { largestGap, PLANE_WAVE, temporaryFolder, uwdg } from "./helpers.ts";
import { eventually, field, linked } from "./playground-user.ts";

const numbersIn = (file) => readFileSync(file, "utf8").trim().split(/[,\n]/).map(Number).filter(Number.isFinite);

const TRAP = {
  domain: [-8, 8],
  parameters: { w: 1, a: 1 },
  equation: "i u_t + u_xx = w^2 x^2 u",
  initial: "a*exp(-x^2/2)",
  observables: { width: "x^2 |u|^2" },
  cells: 16,
  degree: 7,
  time: { end: 10 },
  snapshots: 101,
};

/** `open` gives the user of a new page, at an address that ends in its argument. */
export function testPlayground(open) {
  test("reload, Back and Forward lose nothing, and only an example has an example's name", async () => {
    const { page, set, fill, value, get } = await open();
    const shown = async () => [await get("#example", "value"), await value("initial"), await value("time.end")];
    await set("#example", "plane-wave");
    for (const typed of ["2", "2*exp(i*x)"]) await fill("initial", typed);
    await fill("time.end", "0.5");
    await page.reload();
    expect(await shown()).toEqual(["", "2*exp(i*x)", "0.5"]);
    await set("#example", "gausson");
    await set("#example", "");
    expect(await shown()).toEqual(["", "2*exp(i*x)", "0.5"]);
    for (const [steps, expected] of [
      [-1, ["gausson", "", "2"]],
      [-2, ["", "2*exp(i*x)", "1"]],
      [-1, ["plane-wave", "", "1"]],
      [2, ["", "2*exp(i*x)", "0.5"]],
    ]) {
      await page.evaluate((by) => history.go(by), steps);
      await eventually(shown).toEqual(expected);
    }
  });

  test("Back undoes an edit whose first key changes nothing", async () => {
    const shared = { ...TRAP, time: { end: 0.3 } };
    const { page, type, problem } = await open(linked(shared));
    await type("equation", " + x^2 u");
    await type("time.end", "05");
    const longer = { ...shared, equation: `${TRAP.equation} + x^2 u` };
    expect(await problem()).toEqual({ ...longer, time: { end: 0.305 } });
    for (const earlier of [longer, shared]) {
      await page.evaluate(() => history.back());
      await eventually(problem).toEqual(earlier);
    }
  });

  test("a space, or a key that is typed and taken back, leaves an example as it was", async () => {
    const { set, type, erase, get, value, problem } = await open();
    await set("#example", "bright-soliton");
    const example = await problem();
    await type("equation", " ");
    expect([await get("#example", "value"), await problem()]).toEqual(["bright-soliton", example]);
    for (const [line, change] of [
      ["potential: x^2/100", { potential: "x^2/100", initial: example.exact, exact: undefined }],
      ["boundary: dirichlet", { boundary: "dirichlet" }],
    ]) {
      await type("other", line);
      await eventually(problem).toEqual({ ...example, ...change });
      await erase("other", line.length);
      await eventually(problem).toEqual(example);
    }
    // Once another field is edited, the key shows only in its own.
    await type("other", "boundary: neumann");
    await type("time.end", "0");
    expect([await value("other"), await value("boundary")]).toEqual(["", "neumann"]);
  });

  test("the first example grows into a system, and each slip on the way is named at its field", async () => {
    const { page, type, erase, fill, status, texts, value } = await open();
    await fill("time.end", "0.1");
    await fill("snapshots", "2");
    await type("equation", "\ni u_t + v_xx = 0");
    await eventually(status).toMatch(/^Check equation: two lines are equations of u/);
    await erase("equation", "u_t + v_xx = 0".length);
    await type("equation", "v_t + v_xx = 0");
    await eventually(status).toMatch(/^Check initial: .* "u: …" and "v: …"/);
    await fill("initial", "sech(x)");
    await type("initial", "\nsech(x - 1)");
    await eventually(status).toMatch(/^Check initial: each of several lines needs its name/);
    await fill("initial", "u: sech(x)");
    await type("initial", "\nu: sech(x - 1)");
    await type("tolerance", "0");
    await erase("tolerance", 1);
    await page.reload();
    await eventually(status).toMatch(/^Check initial: u is given twice/);
    expect(await value("initial")).toBe("u: sech(x)\nu: sech(x - 1)");
    await fill("initial", "u: sech(x)\nv: sech(x - 1)");
    await eventually(status).toMatch(/^Verified/);
    expect(await texts("#sliders > *")).toEqual(["g = 2", "Nothing uses c."]);
    expect(await texts("#flux-reason")).toEqual([expect.stringContaining("covers one field")]);
  });

  test("Stop keeps a finished run whose error is still being measured", async () => {
    const problem = { tolerance: 1e-7, domain: [-20, 20], nonlinearity: "2*s", initial: "2*sech(x)", time: { end: 3 } };
    const { page, click, status, save } = await open(linked(problem));
    await page.$eval("#status", (line) => {
      const stop = () => line.textContent.startsWith("Measuring") && document.getElementById("stop").click();
      new MutationObserver(stop).observe(line, { childList: true });
    });
    await click("#restart");
    await eventually(status).toMatch(/^Not verified: .* The finer run was stopped\. Done in \d+ steps/);
    const out = join(temporaryFolder(), "out");
    uwdg(["solve", await save("#save-problem"), "--out", out]);
    const gap = largestGap(numbersIn(await save("#save-csv")), numbersIn(join(out, "solution.csv")));
    expect(gap).toBeLessThan(problem.tolerance);
  });

  test("a mistake is marked at its term, and withdraws every result", async () => {
    const { fill, click, set, status, text, texts, isStale, canSave } = await open(linked(PLANE_WAVE));
    await set("#sweep-cells", "8, 16");
    await click("#sweep-run");
    await eventually(() => canSave("#sweep-csv")).toBe(true);
    await eventually(status).toContain("Done");
    const verdict = await status();
    await click("#share");
    await eventually(() => text("#share")).not.toBe("Copy link");
    expect([await status(), await isStale(), await canSave("#save-csv")]).toEqual([verdict, false, true]);

    await fill("equation", "i u_t + u_xx + q |u|^2 u = 0");
    const left = async () => [
      await isStale(),
      ...(await Promise.all(["#save-csv", "#save-npz", "#sweep-csv", "#sweep-latex"].map(canSave))),
      ...(await texts("#clock, #sweep-table")),
    ];
    expect(await left()).toEqual([true, false, false, false, false, "", ""]);
    await eventually(() => texts("#field-error")).toEqual([expect.stringContaining('unknown name "q"')]);
    expect(await texts("#typeset mark")).toEqual(["+q|u|2u"]);
    expect(await left()).toEqual([true, false, false, false, false, "", ""]);

    await fill("parameters", "q = 2");
    await eventually(status).toContain("Done");
    expect([await isStale(), await texts("#typeset mark, #field-error")]).toEqual([false, []]);
  });

  test("any work stops at once", async () => {
    const search = { domain: [-9, 9], potential: "x^2", initial: { stationary: { mass: 1, nodes: 300 } } };
    const { fill, click, set, status, text, texts, isMoving, canSave } = await open(linked(search));
    await click("#stop");
    expect(await status()).toBe("Stopped before the end.");

    await fill("initial", "exp(-x^2)");
    await fill("time.step", "1e-6");
    await fill("time.end", "100");
    // Straight after an edit, when the run has yet to start.
    await set("#sweep-cells", "20000, 40000");
    await click("#sweep-run");
    // The second click of a double click.
    await click("#sweep-run");
    expect(await text("#sweep-status")).toMatch(/^Running/);
    await eventually(isMoving).toBe(true);
    for (const id of ["#sweep-stop", "#stop"]) await click(id);
    expect(await texts("#sweep-status, #sweep-table")).toEqual(["Stopped.", ""]);
    expect([await isMoving(), await canSave("#save-csv")]).toEqual([false, false]);
    expect(await status()).toBe("Stopped before the end.");
  });

  test("a slider steers the running solution, and the run says so", async () => {
    const { page, set, click, status, text, value, progress, canSave } = await open(linked(TRAP));
    const width = async () => Number(await text("#observable-values dd"));
    await page.$eval("#clock", (clock) => {
      const pause = new MutationObserver(() => {
        if (!clock.textContent || clock.textContent === "t = 0") return;
        pause.disconnect();
        document.getElementById("play").click();
      });
      pause.observe(clock, { childList: true });
    });
    await eventually(() => text("#play")).toBe("Play");
    // The ground state keeps its width, √π/2, until the trap changes.
    expect(await width()).toBeCloseTo(Math.sqrt(Math.PI) / 2, 5);
    const reached = await progress();
    await set('#sliders [name="w"]', "25");
    expect([await value("parameters"), await progress()]).toEqual(["w: 1.5, a: 1", reached]);
    expect(decodeURIComponent(await page.evaluate(() => location.hash))).toContain('"w":1.5');
    await click("#play");
    await eventually(() => page.$eval("#stop", ({ ariaDisabled }) => ariaDisabled)).toBe("true");
    expect([await status(), await canSave("#save-csv")]).toEqual([expect.stringMatching(/^Steered/), false]);
    // The change takes effect at the next frame, which the solver had ready.
    const phase = 3 * (10 - 10 * reached - 0.1);
    expect(await width()).toBeCloseTo(
      (Math.sqrt(Math.PI) / 2) * (Math.cos(phase) ** 2 + (Math.sin(phase) / 1.5) ** 2),
      4,
    );

    await set('#sliders [name="a"]', "50");
    await eventually(status).toBe("Solving …");
  });

  test.each([
    ["a fixed step", { ...PLANE_WAVE, time: { end: 1, step: 0.1 } }],
    [
      "a system, to a tolerance",
      {
        tolerance: 1e-5,
        domain: [-20, 20],
        equation: { u: "i u_t + u_xx + 2 |v|^2 u = 0", v: "i v_t + v_xx + 2 |u|^2 v = 0" },
        exact: { u: "sech(x)*exp(i*t)", v: "i*sech(x)*exp(i*t)" },
        time: { end: 0.5 },
        snapshots: 3,
      },
    ],
  ])("the command gives the page's numbers for its download: %s", async (_, problem) => {
    const { status, save } = await open(linked(problem));
    await eventually(status).toContain("Done");
    const [file, out] = [await save("#save-problem"), join(temporaryFolder(), "out")];
    const { error, steps } = uwdg(["solve", file, "--json", "--out", out]).json();
    expect(await status()).toContain(
      `the L2 error is ${Number(error.l2.toPrecision(2)).toExponential()}. Done in ${steps} steps`,
    );
    const csv = await save("#save-csv");
    expect(readFileSync(csv, "utf8").split("\n")[0]).toBe(
      readFileSync(join(out, "solution.csv"), "utf8").split("\n")[0],
    );
    expect(largestGap(numbersIn(csv), numbersIn(join(out, "solution.csv")))).toBeLessThan(1e-11);
    const arraysIn = (npz) => Object.entries(unzipSync(readFileSync(npz))).map(([name, { length }]) => [name, length]);
    expect(arraysIn(await save("#save-npz"))).toEqual(arraysIn(join(out, "solution.npz")));
  });

  test("it lists modes with their shapes, tells whether a state is stable, and names what stands in the way", async () => {
    const { click, set, fill, text, texts } = await open(linked(TRAP));
    const find = async () => {
      await click("#modes-run");
      await eventually(() => text("#modes-status")).not.toMatch(/^Finding/);
      return text("#modes-status");
    };
    await set("#modes-count", "2");
    await set("#modes-near", "6.5w");
    expect(await find()).toMatch(/the nearest to 6.5w first.*Not verified/s);
    expect((await texts("#modes-table td")).map(Number)).toEqual([0, expect.closeTo(7, 6), 1, expect.closeTo(5, 6)]);
    expect(await texts("#modes-shapes figure:has(canvas) figcaption")).toEqual([
      "Mode 0, with ω = 7",
      "Mode 1, with ω = 5",
    ]);

    await fill("equation", "i u_t + u_xx + 2 |u|^2 u = 0");
    expect(await texts("#modes-table, #modes-shapes")).toEqual(["", ""]);
    await set("#modes-near", "");
    expect(await find()).toMatch(/^Check initial: is neither stationary nor steady/);
    // A plane wave grows at k√(4 − k²), and of the ring's k = nπ/8 the fastest has n = 4.
    await fill("initial", "1");
    const rate = (await find()).match(/unstable: the growth rate is ([\d.]+)/)[1];
    expect(Number(rate)).toBeCloseTo((Math.PI / 2) * Math.sqrt(4 - Math.PI ** 2 / 4), 7);
    await set("#modes-count", "1000");
    expect(await find()).toMatch(/^Check count: is 1000, but 16 cells of degree 7 can give only 128/);
  });

  test("definitions and noise are typed into their fields, and a manufactured solution has its order", async () => {
    const { set, click, type, fill, status, text, texts } = await open();
    await set("#example", "plane-wave");
    await click(field("manufactured"));
    await fill("parameters", "a: 2");
    await type("definitions", "V = a cos(x)");
    await fill("equation", "i u_t + u_xx = V u");
    await eventually(status).toMatch(/Against exact, the L2 error is \S+e-7/);
    expect([await text("#typeset"), await texts("#sliders label")]).toEqual([
      expect.stringMatching(/where.V=/),
      ["a = 2"],
    ]);
    await set("#sweep-cells", "20, 40");
    await click("#sweep-run");
    await eventually(() => text("#sweep-status")).toMatch(/^Errors/);
    expect(Number(await text("#sweep-table tr:last-child td:nth-child(3)"))).toBeCloseTo(4, 0);

    await click(field("manufactured"));
    await fill("initial", "0");
    await fill("observables", "mean: |u|^2/(2pi)");
    await type("noise", "rms: 0.1, band: 4");
    await eventually(status).toContain("Done");
    // Nine waves of equal size, whose mean square is conserved.
    expect(Math.log(Number(await text("#observable-values dd")) / 0.01)).toBeCloseTo(0, -0.3);
  });

  test("users' text stays text", async () => {
    const markup = "<blink>";
    const { page, fill, status, text } = await open(linked({ ...PLANE_WAVE, observables: { [markup]: "s" } }));
    await eventually(status).toContain("Done");
    expect(await text("#observable-values dt")).toBe(markup);
    await fill("equation", `i u_t = </math>${markup}`);
    await fill("parameters", `${markup}: 1`);
    await fill("other", `${markup}: 1`);
    await eventually(status).toContain(markup);
    expect(await text("#typeset")).toContain(markup);
    expect(await text("#sliders")).toContain(markup);
    expect(await page.$("blink")).toBeNull();
  });
}
