// The notices of components/page/panels/notices.py. The server decides all that they say.
import { byId, make } from "../page/dom.js";

/** @type {(diagnostics: Diagnostic[], level: Diagnostic["level"]) => string[]} */
export const textsOf = (diagnostics, level) =>
  diagnostics.filter((each) => each.level === level).map(({ text }) => text);

/**
 * Warnings go in the strip `name`, with their ways out, and routine remarks in a quiet list.
 * @type {(name: string, listId: string, diagnostics: Diagnostic[]) => void}
 */
export function showDiagnostics(name, listId, diagnostics) {
  const warnings = diagnostics.filter(({ level }) => level === "warning");
  byId(`${name}-notice`).hidden = !warnings.length;
  showWarnings(byId(`${name}-words`), warnings);
  showNotes(listId, textsOf(diagnostics, "info"));
  const buttons = waysOut(diagnostics).map(({ label, fields }) => {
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

/**
 * Of several warnings, each gets one line, which starts with its concern and opens to the rest.
 * @type {(holder: HTMLElement, warnings: Diagnostic[]) => void}
 */
function showWarnings(holder, warnings) {
  const lines = warnings.map(({ text, concern }, n) => {
    if (warnings.length === 1) return make("p", text, "warning");
    const [line, summary] = [make("details"), make("summary")];
    summary.append(make("strong", `${concern}: `), make("span", text, "warning"));
    line.append(summary);
    line.open = holder.children[n]?.hasAttribute("open") ?? false;
    return line;
  });
  // A screen reader would say them again.
  if (holder.textContent === lines.map((line) => line.textContent).join("")) return;
  holder.replaceChildren(...lines);
}

/**
 * One for each field. Of two steps the smaller one, which serves both warnings.
 * @param {Diagnostic[]} diagnostics
 */
function waysOut(diagnostics) {
  /** @type {Map<string, Way>} */
  const byField = new Map();
  for (const way of diagnostics.flatMap((each) => each.ways)) {
    const [field] = Object.keys(way.fields);
    if (way.halvings > (byField.get(field)?.halvings ?? -1)) byField.set(field, way);
  }
  return [...byField.values()];
}

/** @type {(id: string, notes: string[]) => void} */
export function showNotes(id, notes) {
  const unique = [...new Set(notes)];
  // A screen reader would say them again.
  if (byId(id).textContent === unique.join("")) return;
  byId(id).replaceChildren(...unique.map((note) => make("li", note)));
}
