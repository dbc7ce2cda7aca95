export * from "../space/cell-tree.ts";
