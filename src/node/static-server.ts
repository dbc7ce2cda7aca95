import { readdirSync, readFileSync } from "node:fs";
import { createServer, type Server } from "node:http";
import { extname, join } from "node:path";

const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
};

/** Serves a folder's files on 127.0.0.1. They are read once, by name, so no request ever reaches the file system. */
export function serveFolder(folder: string, port: number): Promise<Server> {
  const files = new Map(readdirSync(folder).map((name) => [`/${name}`, readFileSync(join(folder, name))]));
  const server = createServer(({ method, url = "" }, response) => {
    const [path] = url.split("?");
    const name = path === "/" ? "/index.html" : path;
    const body = files.get(name);
    const status = method !== "GET" && method !== "HEAD" ? 405 : body ? 200 : 404;
    const type = (status === 200 && TYPES[extname(name)]) || "text/plain";
    response.writeHead(status, {
      "Content-Type": type,
      "X-Content-Type-Options": "nosniff",
      "Cache-Control": "no-cache",
    });
    response.end(status === 200 ? body : undefined);
  });
  return new Promise((resolve, reject) =>
    server.once("error", reject).listen(port, "127.0.0.1", () => resolve(server)),
  );
}
