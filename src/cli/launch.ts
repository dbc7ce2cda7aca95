#!/usr/bin/env node
/** The command. It imports nothing before it knows that this Node can load the rest. */
if (typeof process.getBuiltinModule === "function") import("./supervisor.ts");
else {
  console.error(`error: uwdg needs Node 20 from 20.19 on, or 22.3 and later; this is ${process.version}`);
  process.exitCode = 1;
}
