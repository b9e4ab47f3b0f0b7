// Finding, making and changing the page's elements, and timing its animation.

/**
 * @template {HTMLElement} [Kind=HTMLElement]
 * @param {string} id
 * @param {new () => Kind} [kind]
 */
export function byId(id, kind) {
  const element = document.getElementById(id);
  if (!(element instanceof (kind ?? HTMLElement))) throw new Error(`The page lacks #${id}.`);
  return /** @type {Kind} */ (element);
}

/** @param {string} selector */
export const all = (selector) =>
  /** @type {HTMLElement[]} */ ([...document.querySelectorAll(selector)]);

/**
 * Text always goes in as text, never as markup.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 */
export function make(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

/** @type {(id: string, props: object) => void} */
export const setProps = (id, props) => window.dash_clientside.set_props(id, props);

/** @type {(id: string, text: string) => void} */
export function setText(id, text) {
  const element = byId(id);
  if (element.textContent !== text) element.textContent = text;
}

/** @param {string} key of a field. Its name on the page is its label's symbol, or else its label. */
export function nameOf(key) {
  const label = document.getElementById(`${key}-label`);
  return (label?.querySelector("var") ?? label)?.textContent ?? key;
}

export const reducedMotion = () => matchMedia("(prefers-reduced-motion: reduce)").matches;

let frameRequest = 0;

/** @param {FrameRequestCallback} tick replaces any tick that is waiting */
export function nextFrame(tick) {
  cancelAnimationFrame(frameRequest);
  frameRequest = requestAnimationFrame(tick);
}

let toastTimer = 0;

/** @param {string} text */
export function toast(text) {
  setText("toast", text);
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => setText("toast", ""), 3000 + 50 * text.length);
}
