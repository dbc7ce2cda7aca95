/** The first mesh holds the data and the terms. This refines it for what is computed from them: followers and integrands. */
import { CellMeasure, Vector } from "../../assembly/abi.ts";
import type { Discretisation } from "../discrete/discretisation.ts";
import type { CellTree } from "../space/cell-tree.ts";
import { marksToSplit } from "../space/marking.ts";
import { allowedError } from "./indicators.ts";
import { moveVectors } from "./transfer.ts";

/** Returns the tree on which it leaves the discretisation and its solution. */
export function settled(space: Discretisation, first: CellTree, time: number): CellTree {
  const { tolerance, mesh: plan } = space.problem;
  const mass = space.hasDerived ? space.product(Vector.Current, Vector.Current) : 0;
  let tree = first;
  while (mass) {
    const { mesh } = tree;
    const indicators = new Float64Array(mesh.cells);
    const allowed = allowedError(tolerance ?? 0, mass, mesh.cells);
    space.recordNorms(time);
    space.lossOfDerived(time, (measures) => {
      for (const cell of indicators.keys())
        indicators[cell] = measures[CellMeasure.Size * cell + CellMeasure.Loss] / allowed;
    });
    const finer = tree.changed(marksToSplit(indicators, mesh, plan), plan.maxCells);
    if (finer === tree) break;
    moveVectors(space, [Vector.Current], tree, finer);
    tree = finer;
  }
  return tree;
}
