// Draws the formulas of components/page/elements.py, and draws them again whenever they change.
import { all, byId } from "./dom.js";

/** @type {WeakMap<HTMLElement, string>} */
const drawn = new WeakMap();
const SMALLEST_PERCENT = 65; // a longer equation scrolls

export function keepFormulasDrawn() {
  const changes = { subtree: true, childList: true, attributeFilter: ["data-mathml"] };
  new MutationObserver(draw).observe(document.body, changes);
  addEventListener("resize", fitEquation);
  document.fonts.addEventListener("loadingdone", fitEquation);
}

/** Shrinks a long equation to the room that the header has for it. */
export function fitEquation() {
  const holder = byId("equation");
  holder.style.fontSize = "";
  const [room, needed] = [holder.clientWidth, holder.scrollWidth];
  if (needed <= room) return;
  holder.style.fontSize = `${Math.max(Math.floor((100 * room) / needed) - 2, SMALLEST_PERCENT)}%`;
}

function draw() {
  for (const holder of all("[data-mathml]")) {
    const { mathml = "" } = holder.dataset;
    if (drawn.get(holder) === mathml) continue;
    // The server writes this from its own symbols and numbers, never from a user's text.
    holder.innerHTML = mathml;
    drawn.set(holder, mathml);
    fitEquation();
  }
}
