/** What a user of the playground does and sees, in calls that the pages of Playwright and of Puppeteer share. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect } from "vitest";
import { CLI, temporaryFile } from "./helpers.ts";

export async function startServer() {
  const server = spawn(process.execPath, [CLI, "playground", "--port", "0"]);
  return { server, url: String(await once(server.stdout, "data")).trim() };
}

export const eventually = (read) => expect.poll(read, { timeout: 90_000, interval: 100 });
export const field = (path) => `[data-path="${path}"]`;
export const linked = (problem) => `#problem=${encodeURIComponent(JSON.stringify(problem))}`;

export function userOf(page) {
  const get = (selector, key) => page.$eval(selector, (element, name) => element[name], key);
  const text = (selector) => get(selector, "textContent");
  const click = (selector) => page.$eval(selector, (element) => element.click());
  const progress = () => get("#progress", "value");
  const set = (selector, value) =>
    page.$eval(
      selector,
      (element, given) => {
        element.value = given;
        for (const name of ["input", "change"]) element.dispatchEvent(new Event(name));
      },
      value,
    );
  const toEndOf = (path) =>
    page.$eval(field(path), (element) => {
      element.closest("details")?.setAttribute("open", "");
      element.focus();
      element.setSelectionRange(element.value.length, element.value.length);
    });
  return {
    page,
    get,
    text,
    click,
    set,
    progress,
    /** Key by key, at the end of a field. */
    async type(path, keys) {
      await toEndOf(path);
      await page.keyboard.type(keys);
    },
    async erase(path, count) {
      await toEndOf(path);
      for (let n = 0; n < count; n++) await page.keyboard.press("Backspace");
    },
    problem: async () => JSON.parse(decodeURIComponent(await page.evaluate(() => location.hash)).replace(/.*?=/, "")),
    fill: (path, value) => set(field(path), value),
    value: (path) => get(field(path), "value"),
    status: () => text("#status"),
    texts: (selector) => page.$$eval(selector, (elements) => elements.map(({ textContent }) => textContent)),
    isStale: async () => (await get("#results", "className")).includes("stale"),
    canSave: async (id) => !(await get(id, "disabled")),
    async isMoving() {
      const before = await progress();
      await new Promise((done) => setTimeout(done, 300));
      return (await progress()) > before;
    },
    /** The file that a button offers. The click on its link is held back, so that the browser saves nothing. */
    async save(id) {
      const { name, bytes } = await page.$eval(
        id,
        (button) =>
          new Promise((done) => {
            const blobs = [];
            URL.createObjectURL = (blob) => String(blobs.push(blob));
            HTMLAnchorElement.prototype.click = async function () {
              done({ name: this.download, bytes: [...new Uint8Array(await blobs[0].arrayBuffer())] });
            };
            button.click();
          }),
      );
      return temporaryFile(name, Uint8Array.from(bytes));
    },
  };
}
