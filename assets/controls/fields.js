// The fields' texts, messages and previews.

import { all, byId, setText } from "../page/dom.js";
import { keys } from "../page/field-keys.js";
import { plots } from "../page/plots.js";
import { state } from "../page/state.js";
import { showFamily } from "./family.js";
import { writeControl } from "./inputs.js";

/** @type {Settings} what a control shows while the link leaves it out */
export const unset = { speed: "1" };

/** Makes every control show the state. */
export function showControls() {
  const texts = { ...unset, ...state.settings, ...state.fields, ...state.pending };
  for (const key of [...keys.fields, ...keys.controls]) writeControl(key, String(texts[key] ?? ""));
  showFamily(String(texts.family ?? ""));
  for (const list of /** @type {HTMLSelectElement[]} */ (all("select[data-fills]"))) {
    const { value, placeholder } = byId(list.dataset.fills ?? "", HTMLInputElement);
    const text = value.trim() || placeholder;
    writeControl(list.id, [...list.options].some((option) => option.value === text) ? text : "");
  }
}

/** @type {(key: string, text: string, isProblem?: boolean) => void} */
export function setMessage(key, text, isProblem = false) {
  const invalid = Boolean(text) && isProblem;
  setText(`${key}-message`, text);
  byId(`${key}-message`).classList.toggle("problem", invalid);
  if (byId(key).matches("input")) byId(key).ariaInvalid = String(invalid);
}

/** @type {(maps: Spec["maps"], revision: number) => void} */
export function showPreviews(maps, revision) {
  for (const key of keys.tables) {
    const [holder, figure] = [byId(`${key}-preview`), maps[key]];
    holder.hidden = !figure;
    if (!figure) continue;
    holder.dataset.caption = figure.caption;
    holder.classList.toggle("square", figure.square);
    plots.show(`${key}-map`, figure, revision);
  }
}
