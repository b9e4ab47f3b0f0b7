// The fields' texts, sliders, messages and previews.
import { keys } from "./keys.js";
import { all, byId, make, setProps, setText } from "./page.js";
import { plots } from "./plots.js";

let sliding = 0;

/** @param {Fields} fields */
export function setFields(fields) {
  for (const [key, text] of Object.entries(fields)) {
    const ticks = /^(1|true|yes|on)$/i.test(text) ? ["1"] : [];
    setProps(key, { value: keys.switches.includes(key) ? ticks : text });
  }
}

/** @type {(key: string, words: string, isProblem?: boolean) => void} */
export function say(key, words, isProblem = false) {
  const invalid = Boolean(words) && isProblem;
  setText(`${key}-message`, words);
  byId(`${key}-message`).classList.toggle("problem", invalid);
  if (byId(key).matches("input")) byId(key).ariaInvalid = String(invalid);
}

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

export function addSliders() {
  for (const { holder, field, stops } of sliders()) {
    const slider = addRange(holder, `Slider for ${holder.dataset.name}`, stops.length - 1);
    slider.oninput = () => {
      const text = String(stops[slider.valueAsNumber]);
      slider.ariaValueText = text;
      clearTimeout(sliding);
      sliding = setTimeout(() => setFields({ [field]: text }), 120);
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
