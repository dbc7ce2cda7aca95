/** The page has one state, the problem. Whenever that changes, all that came of the last one is ended and withdrawn. */
import type { Problem } from "uwdg";
import { problemText } from "../src/formats/problem-file.ts";
import { readAddress, replaceAddress, writeAddress } from "./address.ts";
import { edited, textOf } from "./editing.ts";
import { exampleOf, examples, isBorrowed, isSame } from "./examples.ts";
import { hasSameWords } from "./field-text.ts";
import { onEdit, showFault, showProblem } from "./form.ts";
import { ModesPanel } from "./modes-panel.ts";
import { byId, offer } from "./page.ts";
import { Player } from "./player.ts";
import { canSteer, showSliders } from "./sliders.ts";
import { SweepPanel } from "./sweep-panel.ts";

const TYPING_MILLISECONDS = 400;

const chooser = byId<HTMLSelectElement>("example");
const ownOption = new Option("your own problem", "");
const player = new Player(showFault);
const studies = [new ModesPanel(), new SweepPanel()];

let problem: Problem;
/** The last that was no example. The chooser leads back to it. */
let ownProblem: Problem | undefined;
/**
 * Changes to one field or slider in a row are one edit. Each applies to the problem as it was before them all, so a text that
 * is taken back leaves nothing behind.
 */
let editing: { source: string; before: Problem } | undefined;

function editOf(source: string): NonNullable<typeof editing> {
  if (editing?.source !== source) editing = { source, before: problem };
  return editing;
}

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
  for (const study of studies) study.reset(problem);
}

function open(next: Problem, notice = ""): void {
  adopt(next);
  editing = undefined;
  byId("notice").textContent = notice;
  showSliders(problem, slide);
  player.clear();
  player.start(problem);
}

function type(field: string, text: string): void {
  const edit = editOf(field);
  const { before } = edit;
  const isStillExample = exampleOf(before) && hasSameWords(text, textOf(before, field));
  const { problem: next, notice = "" } = isStillExample ? { problem: before } : edited(before, field, text, isBorrowed);
  byId("notice").textContent = notice;
  if (isSame(next, problem)) return;
  adopt(next, field);
  writeAddress(problem, edit);
  showSliders(problem, slide);
  player.start(problem, TYPING_MILLISECONDS);
}

function slide(name: string, value: number, isFinal: boolean): void {
  const edit = editOf(`parameters.${name}`);
  // The address waits for the end of a drag, since browsers allow it only a few changes a second.
  if (isFinal) {
    writeAddress(problem, edit);
    return;
  }
  adopt({ ...problem, parameters: { ...problem.parameters, [name]: value } }, "sliders");
  if (!(canSteer(problem, name) && player.steer(problem))) player.start(problem, TYPING_MILLISECONDS);
}

function openAddress(): void {
  const linked = readAddress();
  const notice = linked === null ? "That link is broken, so this is the first example." : "";
  open(linked ?? examples[0].problem, notice);
  replaceAddress(problem);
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
  writeAddress(problem, {});
});
onEdit(type);
addEventListener("popstate", openAddress);
byId("share").addEventListener("click", share);
offer("save-problem", "problem.yaml", () => problemText(problem));

openAddress();
// Without it the page still works, but only with a network.
navigator.serviceWorker?.register("offline.js").catch(() => {});
