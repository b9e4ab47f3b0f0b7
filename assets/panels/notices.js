// The notices of components/page/panels/notices.py. The server decides all that they say.
import { byId, make, setText } from "../page/dom.js";

/** @type {(diagnostics: Diagnostic[], level: Diagnostic["level"]) => string[]} */
export const textsOf = (diagnostics, level) =>
  diagnostics.filter((each) => each.level === level).map(({ text }) => text);

/**
 * Warnings go in the strip `name`, with their ways out, and routine remarks in a quiet list.
 * @type {(name: string, listId: string, diagnostics: Diagnostic[]) => void}
 */
export function showDiagnostics(name, listId, diagnostics) {
  const warnings = textsOf(diagnostics, "warning");
  byId(`${name}-notice`).hidden = !warnings.length;
  setText(`${name}-words`, warnings.join(" "));
  showNotes(listId, textsOf(diagnostics, "info"));
  const ways = diagnostics.flatMap((each) => each.ways);
  const buttons = ways.map(({ label, fields }) => {
    const button = make("button", label);
    Object.assign(button.dataset, { action: "setFields", value: JSON.stringify(fields) });
    return button;
  });
  // A button that is replaced loses the focus, and a click that has begun.
  const holder = byId(`${name}-ways`);
  if (holder.innerHTML !== buttons.map((button) => button.outerHTML).join("")) {
    holder.replaceChildren(...buttons);
  }
}

/** @type {(id: string, notes: string[]) => void} */
export function showNotes(id, notes) {
  const unique = [...new Set(notes)];
  // A screen reader would say them again.
  if (byId(id).textContent === unique.join("")) return;
  byId(id).replaceChildren(...unique.map((note) => make("li", note)));
}
