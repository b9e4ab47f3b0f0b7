// The sliders beside the fields.
import { all, make } from "../page/dom.js";

/** @typedef {{move(changes: Fields): void, release(): void}} Grip */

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
 * Gives the function by which a control moves the grip. The drag ends when the pointer lets go,
 * or when the keys pause.
 * @type {(control: HTMLElement, grip: Grip) => (changes: Fields) => void}
 */
export function dragging(control, grip) {
  let [held, timer] = [false, 0];
  control.addEventListener("pointerdown", () => {
    held = true;
  });
  for (const end of ["pointerup", "pointercancel"]) {
    addEventListener(end, () => {
      if (held) grip.release();
      held = false;
    });
  }
  return (changes) => {
    clearTimeout(timer);
    grip.move(changes);
    if (!held) timer = setTimeout(() => grip.release(), KEY_PAUSE_MILLISECONDS);
  };
}

/** @param {Grip} grip */
export function addSliders(grip) {
  for (const { holder, field, stops } of sliders()) {
    const slider = addRange(holder, `Slider for ${holder.dataset.name}`, stops.length - 1);
    const move = dragging(slider, grip);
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
