import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";

export { launchChromium } from "../../scripts/chromium.ts";

/** A page, and everything that it reports as an error. */
export async function watchedPage(browser, options = {}) {
  const page = await (await browser.newContext(options)).newPage();
  const errors = [];
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  page.on("pageerror", (error) => errors.push(error.message));
  return { page, errors };
}

export const ISOLATION = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};

export async function serve(folder, headers = {}) {
  const server = createServer(({ url }, response) => {
    const file = join(folder, new URL(url, "http://127.0.0.1").pathname);
    const type = { ".html": "text/html", ".js": "text/javascript" }[extname(file)];
    const found = type && existsSync(file);
    response.writeHead(found ? 200 : url === "/favicon.ico" ? 204 : 404, {
      ...headers,
      "Content-Type": type ?? "text/plain",
    });
    response.end(found ? readFileSync(file) : undefined);
  });
  await new Promise((ready) => server.listen(0, "127.0.0.1", ready));
  return { url: `http://127.0.0.1:${server.address().port}`, close: () => server.close().closeAllConnections() };
}
