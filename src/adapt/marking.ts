export * from "../space/marking.ts";
