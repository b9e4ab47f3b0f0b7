// The fields' texts, messages and previews.

import { byId, setProps, setText } from "../page/dom.js";
import { keys } from "../page/field-keys.js";
import { plots } from "../page/plots.js";

/** @param {Fields} fields */
export function setFields(fields) {
  for (const [key, text] of Object.entries(fields)) {
    const ticks = /^(1|true|yes|on)$/i.test(text) ? ["1"] : [];
    setProps(key, { value: keys.switches.includes(key) ? ticks : text });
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
