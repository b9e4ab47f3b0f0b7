// Draws the formulas of components/maths.py, and draws them again whenever they change.
import { all } from "./page.js";

/** @type {WeakMap<HTMLElement, string>} */
const drawn = new WeakMap();

export function keepFormulasDrawn() {
  const changes = { subtree: true, childList: true, attributeFilter: ["data-mathml"] };
  new MutationObserver(draw).observe(document.body, changes);
}

function draw() {
  for (const holder of all("[data-mathml]")) {
    const { mathml = "" } = holder.dataset;
    // The server writes this from its own symbols and numbers, never from a user's text.
    if (drawn.get(holder) !== mathml) holder.innerHTML = mathml;
    drawn.set(holder, mathml);
  }
}
