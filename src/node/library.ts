/** What `uwdg` is in Node: the same exports, with threads, a worker pool and files behind them. */
import { installNodePlatform } from "./platform.ts";

installNodePlatform();

export * from "../index.ts";
