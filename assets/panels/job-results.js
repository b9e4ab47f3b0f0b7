// Puts a background job's answer in its panels, which need no code of their own.

import { showControls, unset } from "../controls/fields.js";
import { byId, setProps, setText } from "../page/dom.js";
import { plots } from "../page/plots.js";
import { showDiagnostics } from "./notices.js";

/** @type {(answer: Answer, revision: number) => void} a zoom lasts until `revision` changes */
export function showResults(answer, revision) {
  const { job, figures, captions, doubts, titles, contents = {}, diagnostics } = answer;
  if (!figures) return;
  for (const [name, figure] of Object.entries(figures)) plots.show(name, figure, revision);
  for (const [part, texts] of Object.entries({ caption: captions, doubt: doubts, title: titles })) {
    for (const [name, text] of Object.entries(texts ?? {})) setText(`${name}-${part}`, text);
  }
  for (const [id, children] of Object.entries(contents)) setProps(id, { children });
  if (diagnostics) showDiagnostics(job, `${job}-notes`, diagnostics);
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
