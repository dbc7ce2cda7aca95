// Solves for a moving soliton and prints its error. Run with: node node.js
import { solve } from "uwdg";

const result = await solve({
  domain: [-30, 30],
  nonlinearity: "2*s",
  exact: "sech(x - 2*t)*exp(i*x)",
  cells: 96,
  degree: 7,
  time: { end: 1 },
});

console.log(`L2 error ${result.error?.l2.toExponential(1)} after ${result.steps} steps`);
console.log(result.solution.at(2));
