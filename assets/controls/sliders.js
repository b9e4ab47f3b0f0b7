// The sliders beside the fields. They report each move and release to app/drag.js.
import { all, make } from "../page/dom.js";

/** @typedef {{move(changes: Fields): void, release(): void}} DragHandler */

const KEY_PAUSE_MILLISECONDS = 400; // key presses closer than this are one drag

/** @type {(holder: HTMLElement, ariaLabel: string, max: number) => HTMLInputElement} */
export function addRange(holder, ariaLabel, max) {
  const range = make("input");
  Object.assign(range, { type: "range", min: 0, max, value: 0, ariaLabel });
  return holder.appendChild(range);
}

/** @type {() => {holder: HTMLElement, field: string, stops: number[]}[]} */
const sliders = () =>
  all(".slider").map((holder) => {
    const { field = "", stops = "" } = holder.dataset;
    return { holder, field, stops: JSON.parse(stops) };
  });

/**
 * Returns the function to call each time the control moves. The drag ends when the pointer is
 * released, or when the keys pause.
 * @type {(control: HTMLElement, handler: DragHandler) => (changes: Fields) => void}
 */
export function trackDrag(control, handler) {
  let held = false;
  let timer = 0;
  control.addEventListener("pointerdown", () => {
    held = true;
  });
  for (const end of ["pointerup", "pointercancel"]) {
    addEventListener(end, () => {
      if (held) handler.release();
      held = false;
    });
  }
  return (changes) => {
    clearTimeout(timer);
    handler.move(changes);
    if (!held) timer = setTimeout(() => handler.release(), KEY_PAUSE_MILLISECONDS);
  };
}

/** @param {DragHandler} handler */
export function addSliders(handler) {
  for (const { holder, field, stops } of sliders()) {
    const slider = addRange(holder, `Slider for ${holder.dataset.name}`, stops.length - 1);
    const move = trackDrag(slider, handler);
    slider.oninput = () => {
      const text = String(stops[slider.valueAsNumber]);
      slider.ariaValueText = text;
      move({ [field]: text });
    };
  }
}

/** @param {Spec["numbers"]} numbers */
export function moveSliders(numbers) {
  for (const { holder, field, stops } of sliders()) {
    const [slider, value] = [holder.children[0], numbers[field]];
    holder.classList.toggle("idle", value === undefined);
    if (value === undefined || slider.matches(":active")) continue;
    const distances = stops.map((stop) => Math.abs(stop - value));
    const nearest = distances.indexOf(Math.min(...distances));
    Object.assign(slider, { value: nearest, ariaValueText: String(value) });
  }
}
