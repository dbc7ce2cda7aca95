import { readFileSync } from "node:fs";
import type { Plugin } from "esbuild";

/** The loader assigns to `Object.hasOwn`, which every supported engine has. That throws where the intrinsics are frozen. */
export const withoutLoaderPolyfill: Plugin = {
  name: "without-loader-polyfill",
  setup: ({ onLoad }) =>
    onLoad({ filter: /@assemblyscript.loader.index\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replace(/^Object\.hasOwn = .*?^\};/ms, ""),
    })),
};
