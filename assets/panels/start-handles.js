// Handles on the starting positions. Like a slider, each reports its drag to app/drag.js.

import { trackDrag } from "../controls/sliders.js";
import { byId, make } from "../page/dom.js";
import { wrapped } from "../player/geometry.js";
import { rounded, shortest } from "../player/helpers.js";

const MOST_HANDLES = 50;
const KEY_PIXELS = 4;

export const startHandles = {
  /** @type {number[]} in order */
  x0: [],
  chosen: 0,
  ends: [-Infinity, Infinity], // of the domain
  /** @type {Axes | null} */
  axes: null,

  /** @param {import("../controls/sliders.js").DragHandler} handler */
  listen(handler) {
    const holder = byId("starts");
    const move = trackDrag(holder, handler);
    const rowOf = (/** @type {PointerEvent} */ event) =>
      event.clientY - holder.getBoundingClientRect().top;
    let offset = 0; // from the pointer to the handle, so that a press alone moves nothing
    holder.onpointerdown = (event) => {
      const offsets = this.rows().map((row) => row - rowOf(event));
      const distances = offsets.map(Math.abs);
      this.chosen = distances.indexOf(Math.min(...distances));
      offset = offsets[this.chosen];
      holder.setPointerCapture(event.pointerId);
    };
    holder.onpointermove = (event) => {
      if (holder.hasPointerCapture(event.pointerId)) move(this.moveTo(rowOf(event) + offset));
    };
    holder.onkeydown = (event) => {
      const up = { ArrowUp: 1, ArrowDown: -1 }[event.key];
      const next = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
      if (!up && !next) return;
      if (up) move(this.moveTo(this.rows()[this.chosen] - up * KEY_PIXELS));
      if (next) this.chosen = (this.chosen + next + this.x0.length) % this.x0.length;
      this.draw();
      event.preventDefault();
      event.stopPropagation();
    };
  },

  rows() {
    return this.x0.map((x) => this.axes?.y(x) ?? 0);
  },

  /**
   * Moves the chosen particle, past others if need be, and gives the field's new text.
   * @param {number} row
   * @returns {Fields}
   */
  moveTo(row) {
    if (!this.axes) return {};
    const { top, bottom, positionAt } = this.axes;
    const pixel = positionAt(0) - positionAt(1);
    const pointed = shortest(positionAt(Math.max(top, Math.min(row, bottom))), pixel / 2);
    const moved = Math.max(this.ends[0], Math.min(pointed, this.ends[1]));
    const gaps = this.x0.slice(1).map((x, i) => x - this.x0[i] || Infinity);
    const tolerance = Math.min(pixel, ...gaps) / 100;
    const kept = this.x0.map((x) => shortest(x, tolerance));
    kept[this.chosen] = moved;
    this.x0 = kept.sort((one, other) => one - other);
    this.chosen = this.x0.indexOf(moved);
    this.draw();
    return { x0: this.x0.join(", ") };
  },

  /**
   * @param {Axes} axes
   * @param {Spec} spec
   * @param {boolean} isDragged the handles are then ahead of the run
   */
  place(axes, spec, isDragged) {
    const [low = -Infinity, high = Infinity] = spec.ring ? [-3.14, 3.14] : spec.walls;
    this.axes = axes;
    this.ends = [low, high];
    if (!isDragged)
      this.x0 = spec.x0.map((x) => wrapped(spec, x)).sort((one, other) => one - other);
    this.chosen = Math.min(this.chosen, this.x0.length - 1);
    this.draw();
  },

  draw() {
    const { axes, x0, chosen } = this;
    const holder = byId("starts");
    if (!axes) return;
    const [{ left, x }] = axes.lanes;
    holder.hidden = x0.length > MOST_HANDLES || x(0) < left - 1;
    if (holder.hidden) return;
    holder.style.left = `${x(0)}px`;
    holder.classList.toggle("many", x0.length > 12);
    holder.ariaValueNow = String(x0[chosen]);
    holder.ariaValueText = `Particle ${chosen + 1} starts at ${rounded(x0[chosen])}`;
    if (holder.children.length !== x0.length) holder.replaceChildren(...x0.map(() => make("i")));
    this.rows().forEach((row, i) => {
      const handle = /** @type {HTMLElement} */ (holder.children[i]);
      handle.hidden = row < axes.top - 1 || row > axes.bottom + 1;
      handle.style.top = `${row}px`;
      handle.classList.toggle("chosen", i === chosen);
    });
  },
};
