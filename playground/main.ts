/** The page has one state, the problem. Whenever that changes, all that came of the last one is ended and withdrawn. */
import type { Problem } from "uwdg";
import { problemText } from "../src/formats/problem-file.ts";
import { readAddress, writeAddress } from "./address.ts";
import { edited } from "./editing.ts";
import { exampleOf, examples } from "./examples.ts";
import { onEdit, showFault, showProblem } from "./form.ts";
import { byId, offer } from "./page.ts";
import { Player } from "./player.ts";
import { canSteer, showSliders } from "./sliders.ts";
import { SweepPanel } from "./sweep-panel.ts";

const TYPING_MILLISECONDS = 400;

const chooser = byId<HTMLSelectElement>("example");
const ownOption = new Option("your own problem", "");
const player = new Player(showFault);
const sweep = new SweepPanel();

let problem: Problem;
/** The last that was no example. The chooser leads back to it. */
let ownProblem: Problem | undefined;
/** Edits of one field in a row make one entry of the history. */
let lastEdited: string | undefined;

const problemNamed = (name: string): Problem | undefined => examples.find((each) => each.name === name)?.problem;

function adopt(next: Problem, editedField?: string): void {
  problem = next;
  const example = exampleOf(problem);
  if (!example) ownProblem = problem;
  ownOption.hidden = !ownProblem;
  chooser.value = example?.name ?? "";
  byId("description").textContent = example?.description ?? "";
  byId("share").textContent = "Copy link";
  showProblem(problem, editedField);
  sweep.reset(problem);
}

function record(source: string): void {
  writeAddress(problem, source === lastEdited ? "replaceState" : "pushState");
  lastEdited = source;
}

function open(next: Problem, notice = ""): void {
  adopt(next);
  lastEdited = undefined;
  byId("notice").textContent = notice;
  showSliders(problem, slide);
  player.clear();
  player.start(problem);
}

function edit(field: string, text: string): void {
  const isBorrowed = (exact: unknown): boolean =>
    examples.some((example) => JSON.stringify(example.problem.exact) === JSON.stringify(exact));
  const { problem: next, notice } = edited(problem, field, text, isBorrowed);
  if (notice || field !== lastEdited) byId("notice").textContent = notice ?? "";
  adopt(next, field);
  record(field);
  showSliders(problem, slide);
  player.start(problem, TYPING_MILLISECONDS);
}

function slide(name: string, value: number, isFinal: boolean): void {
  // The address waits for the end of a drag, since browsers allow it only a few changes a second.
  if (isFinal) {
    record(`parameters.${name}`);
    return;
  }
  adopt({ ...problem, parameters: { ...problem.parameters, [name]: value } }, "sliders");
  if (!(canSteer(problem, name) && player.steer(problem))) player.start(problem, TYPING_MILLISECONDS);
}

function openAddress(): void {
  const linked = readAddress();
  const notice = linked === null ? "That link is broken, so this is the first example." : "";
  open(linked ?? examples[0].problem, notice);
  writeAddress(problem, "replaceState");
}

async function share(): Promise<void> {
  try {
    await navigator.clipboard.writeText(location.href);
    byId("share").textContent = "Link copied";
  } catch {
    byId("share").textContent = "Copy the address bar";
  }
}

chooser.append(ownOption, ...examples.map(({ name }) => new Option(name.replaceAll("-", " "), name)));
chooser.addEventListener("change", () => {
  open(problemNamed(chooser.value) ?? (ownProblem as Problem));
  writeAddress(problem, "pushState");
});
onEdit(edit);
addEventListener("popstate", openAddress);
byId("share").addEventListener("click", share);
offer("save-problem", "problem.yaml", () => problemText(problem));

openAddress();
// Without it the page still works, but only with a network.
navigator.serviceWorker?.register("offline.js").catch(() => {});
