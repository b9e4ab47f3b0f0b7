// The text fields, lists and checklists, as plain HTML controls that hold a text each. Dash's own
// keep a copy of their value, report it late, and move the caret on a busy page.
import { all, byId, make } from "../page/dom.js";

/** Fills the holders of components/page/elements.py, since Dash has no plain `input`. */
export function addInputs() {
  for (const holder of all("[data-input]")) {
    const input = Object.assign(make("input"), { type: "text", autocomplete: "off" });
    for (const [name, value] of Object.entries(JSON.parse(holder.dataset.input ?? ""))) {
      input.setAttribute(name, String(value));
    }
    holder.append(input);
  }
  for (const label of all(".checklist label")) {
    label.prepend(Object.assign(make("input"), { type: "checkbox", value: label.dataset.value }));
  }
}

/** @param {string} id */
const boxesOf = (id) => [...byId(id).querySelectorAll("input")];

/**
 * A checklist's text is its ticked values, with commas.
 * @param {string} id
 */
export function readControl(id) {
  const control = byId(id);
  if ("value" in control) return String(control.value);
  return boxesOf(id)
    .flatMap((box) => (box.checked ? [box.value] : []))
    .join();
}

/** @type {(id: string, text: string) => void} */
export function writeControl(id, text) {
  const control = byId(id);
  if (!("value" in control)) {
    for (const box of boxesOf(id)) box.checked = text.split(",").includes(box.value);
  } else if (control.value !== text) {
    control.value = text; // which moves the caret, so only if it differs
    if (control instanceof HTMLSelectElement && !text && control.selectedIndex < 0)
      control.selectedIndex = 0;
  }
}

/** @type {(id: string, options: Option[]) => void} */
export function showOptions(id, options) {
  for (const box of boxesOf(id)) {
    const option = options.find(({ value }) => value === box.value);
    if (!option || !box.nextElementSibling) continue;
    box.disabled = Boolean(option.disabled);
    box.nextElementSibling.textContent = option.label;
  }
}
