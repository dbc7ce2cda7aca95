export { outflowInWords } from "./run-words.ts";
