/** The fields, the typeset equation, and the marks of a mistake. Each field names its key in data-path. */
import type { Problem } from "uwdg";
import { Typesetter } from "../src/formats/typeset/typesetter.ts";
import { fieldOf, textOf, unreadOf } from "./editing.ts";
import type { Fault } from "./outcome.ts";
import { byId, element } from "./page.ts";

type Field = HTMLInputElement | HTMLTextAreaElement;

const fields = new Map(
  [...document.querySelectorAll<Field>("[data-path]")].map((field) => [field.dataset.path as string, field]),
);
const message = element("p", { id: "field-error", role: "alert" });
/** The problem's own text for each field, when that was last shown. The user's may differ in its spelling. */
const shown = new Map<string, string>();

function typeset(problem: Problem, fault?: Fault): void {
  const typesetter = new Typesetter(problem);
  const lines = typesetter.names.fields.map((name) => {
    const range = fault?.path === "equation" || fault?.path === `equation.${name}` ? fault.range : undefined;
    // The typesetter escapes whatever the user wrote.
    return element("div", { innerHTML: typesetter.equation(name, range) });
  });
  for (const innerHTML of [typesetter.where(), ...typesetter.addedSources()])
    lines.push(element("div", { className: "where", innerHTML }));
  byId("typeset").replaceChildren(...("equation" in unreadOf(problem) ? [] : lines));
}

function fitRows(field: Field): void {
  if (!(field instanceof HTMLTextAreaElement) || !field.offsetHeight) return;
  field.style.height = "auto";
  field.style.height = `${field.scrollHeight + 2}px`;
}

addEventListener("resize", () => fields.forEach(fitRows));
// The event does not bubble.
addEventListener("toggle", () => fields.forEach(fitRows), { capture: true });

const isSwitch = (field: Field): field is HTMLInputElement => field.type === "checkbox";

export function onEdit(listener: (field: string, text: string) => void): void {
  for (const [path, field] of fields) {
    field.addEventListener("input", () => {
      fitRows(field);
      listener(path, isSwitch(field) ? String(field.checked || "") : field.value);
    });
  }
}

/**
 * After an edit, only the fields that it has changed as a side effect are filled again. So is `other`, which thereby gives
 * up the keys that have a field of their own.
 */
export function showProblem(problem: Problem, editedField?: string): void {
  message.remove();
  for (const [path, field] of fields) {
    const text = textOf(problem, path);
    const isOutdated = !editedField || path === "other" || text !== shown.get(path);
    if (isSwitch(field)) field.checked = text === "true";
    else if (isOutdated && path !== editedField) field.value = text;
    shown.set(path, text);
    for (const name of ["aria-invalid", "aria-describedby"]) field.removeAttribute(name);
    if (field.dataset.default)
      field.placeholder = problem.tolerance === undefined ? field.dataset.default : "automatic";
    if (!editedField && text) field.closest("details")?.setAttribute("open", "");
    fitRows(field);
  }
  (fields.get("boundary") as Field).placeholder = problem.radial === undefined ? "periodic" : "dirichlet";
  typeset(problem);
}

/** Puts the message beside the field of its key. */
export function showFault(problem: Problem, fault: Fault & { path: string }): void {
  const field = fields.get(fieldOf(problem, fault.path)) as Field;
  const label = field.closest("label") as HTMLLabelElement;
  label.closest("details")?.setAttribute("open", "");
  message.textContent = fault.path === field.dataset.path ? fault.fault : `${fault.path}: ${fault.fault}`;
  field.setAttribute("aria-invalid", "true");
  field.setAttribute("aria-describedby", message.id);
  // A half-width field on the left shares its row with the next.
  const next = label.nextElementSibling;
  (next instanceof HTMLLabelElement && next.offsetTop === label.offsetTop ? next : label).after(message);
  typeset(problem, fault);
}
