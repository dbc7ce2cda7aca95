import type { AddressInfo } from "node:net";
import { InputError } from "../errors.ts";
import { causeOf } from "../node/files.ts";
import { packageFile } from "../node/package-files.ts";
import { serveFolder } from "../node/static-server.ts";
import { wholeNumber } from "../problem/numbers.ts";
import { notify, print } from "./terminal.ts";

export async function playgroundCommand({ port, json }: { port: string; json?: boolean }): Promise<void> {
  const server = await serveFolder(packageFile("dist/playground"), wholeNumber(port, "--port", 0, 65535)).catch(
    (error) => {
      throw new InputError(
        "--port",
        error.code === "EADDRINUSE" ? `${port} is in use; choose another, or 0 for any free one` : causeOf(error),
      );
    },
  );
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
  print(json ? JSON.stringify({ url }) : url);
  notify("Open that address in a browser. Ctrl-C stops the server.");
}
