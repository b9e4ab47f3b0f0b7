// Puts a background job's answer in its panels, which need no code of their own.

import { showControls, unset } from "../controls/fields.js";
import { byId, setProps, setText } from "../page/dom.js";
import { plots } from "../page/plots.js";
import { showDiagnostics } from "./notices.js";

/** @type {(answer: Answer, revision: number) => void} a zoom lasts until `revision` changes */
export function showResults(answer, revision) {
  const { job, figures, captions, doubts, titles = {}, contents = {}, diagnostics } = answer;
  for (const [name, text] of Object.entries(titles)) setText(`${name}-title`, text);
  if (!figures) return;
  for (const [name, figure] of Object.entries(figures)) plots.show(name, figure, revision);
  for (const [part, texts] of Object.entries({ caption: captions, doubt: doubts })) {
    for (const [name, text] of Object.entries(texts ?? {})) setText(`${name}-${part}`, text);
  }
  for (const [id, children] of Object.entries(contents)) setProps(id, { children });
  if (diagnostics) showDiagnostics(job, `${job}-notes`, diagnostics);
}

/** @param {NonNullable<Answer["suggestions"]>} suggestions */
export function showSuggestions(suggestions) {
  for (const [key, entries] of Object.entries(suggestions)) {
    const options = entries.map(([text, words]) => new Option(words, text));
    options.push(new Option("Your own formula", ""));
    // Replacing them would close the list while it is open.
    const list = byId(`${key}-list`);
    if (list.innerHTML !== options.map((option) => option.outerHTML).join("")) {
      list.replaceChildren(...options);
    }
  }
}

/**
 * A blank field shows what it stands for as its placeholder, and a list as its ticks.
 * @param {NonNullable<Answer["defaults"]>} defaults
 */
export function showDefaults(defaults) {
  for (const [key, value] of Object.entries(defaults)) {
    if (typeof value === "string") byId(key, HTMLInputElement).placeholder = value;
    else unset[key] = value;
  }
  showControls();
}

/**
 * Of a job that is out of sight: its ticks would not follow the model.
 * @param {NonNullable<Answer["defaults"]>} defaults
 */
export function forgetDefaults(defaults) {
  for (const key of Object.keys(defaults)) delete unset[key];
}
