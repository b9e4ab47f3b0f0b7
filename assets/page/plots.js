// Draws every Plotly figure, in the page's theme and at its size.
import { cssValue } from "../canvas/painter.js";
import { sleep } from "../player/helpers.js";
import { byId } from "./dom.js";
import { fitLegend } from "./legend-rows.js";
import { LOADING, loadPlotly } from "./load-plotly.js";

/**
 * @typedef {object} Listener a panel whose figure depends on its size and its zoom
 * @property {() => void} draw
 * @property {() => void} [zoomed] called before `draw`
 * @property {(element: PlotElement, figure: Figure) => void} [drawn]
 * @property {(layout: PlotlyJson) => Axes | undefined} [drawEarly] stands in until Plotly has arrived
 * @typedef {{figure: Figure, revision: number, zoom: Record<string, number[]>, listener?: Listener}} Shown
 */

const CONFIG = { displayModeBar: false, doubleClick: "autosize", showTips: false };

/** @type {(name: string) => PlotElement} */
const plotOf = (name) => byId(`${name}-plot`);

/**
 * Tells the style sheet the height that the legend and the labels take. It keeps room for the data
 * beside that, so a crowded plot grows and does not collapse.
 * @type {(element: PlotElement, pixels: number) => void}
 */
function noteMargins(element, pixels) {
  element.style.setProperty("--margins", `${Math.round(pixels)}px`);
}

/** @param {PlotElement} element */
function drawnMargins(element) {
  const areas = /** @type {SVGRectElement[]} */ ([...element.querySelectorAll("rect.nsewdrag")]);
  const top = Math.min(...areas.map(({ y }) => y.baseVal.value));
  const bottom = Math.max(...areas.map(({ y, height }) => y.baseVal.value + height.baseVal.value));
  return areas.length ? element.layout.height - (bottom - top) : 0;
}

const sizes = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    requestAnimationFrame(() => plots.redraw(target.id.replace(/-plot$/, "")));
  }
});

export const plots = {
  /** @type {Map<string, Shown>} */
  figures: new Map(),
  /** @type {Promise<void> | null} */
  library: null,
  whyWaiting: LOADING,

  /** Fetches Plotly, once, and draws the figures that have waited for it. */
  load() {
    this.library ??= loadPlotly((words) => {
      this.whyWaiting = words;
      this.redrawAll();
    }).then(async () => {
      for (const name of this.figures.keys()) {
        await sleep(0); // the paths move on between two figures
        await this.draw(name);
      }
    });
    return this.library;
  },

  get scale() {
    return Number(cssValue("var(--scale)"));
  },

  /**
   * A copy with the colours looked up, and the lines, markers and margins scaled.
   * @param {unknown} value
   * @param {number} scale
   * @returns {unknown}
   */
  themed(value, scale, key = "") {
    if (typeof value === "string") return value.startsWith("var(") ? cssValue(value) : value;
    if (typeof value === "number") return /^(width|size|[lrtb])$/.test(key) ? value * scale : value;
    if (!value || typeof value !== "object" || /^(x|y|z|customdata)$/.test(key)) return value;
    if (Array.isArray(value)) return value.map((item) => this.themed(item, scale));
    const entries = Object.entries(value).map(([k, item]) => [k, this.themed(item, scale, k)]);
    return Object.fromEntries(entries);
  },

  /**
   * `revision` names the data: a zoom lasts until it changes.
   * @param {string} name
   * @param {Figure} figure
   * @param {number} revision
   * @param {Listener} [listener]
   */
  show(name, figure, revision, listener) {
    const zoom = this.zoomOf(name, revision);
    this.figures.set(name, { figure, revision, zoom, listener });
    return this.draw(name);
  },

  /** @param {string} name */
  async draw(name) {
    await Promise.resolve(); // the caller may go on to change the plot's size
    const element = plotOf(name);
    const shown = this.figures.get(name);
    if (!shown) return;
    if (!element.observed) sizes.observe(element);
    element.observed = true;
    if (!element.clientWidth || !element.clientHeight) return;
    const { figure, zoom } = shown;
    const plain = { data: figure.data, layout: figure.layout };
    const { data, layout } = /** @type {Figure} */ (this.themed(plain, this.scale));
    Object.assign(layout, { width: element.clientWidth, height: element.clientHeight });
    layout.font.size = 12 * this.scale;
    fitLegend({ data, layout });
    layout.hoverlabel = { namelength: -1 };
    // On a touch screen, a drag has to scroll the page.
    layout.dragmode = matchMedia("(pointer: coarse)").matches ? false : "zoom";
    for (const [axis, range] of Object.entries(zoom)) {
      if (layout[axis]) Object.assign(layout[axis], { range: [...range], autorange: false });
    }
    element.closest(".panel")?.classList.toggle("zoomed", Object.keys(zoom).length > 0);
    if (!window.Plotly) {
      element.dataset.waiting = this.whyWaiting;
      const axes = shown.listener?.drawEarly?.(layout);
      const { t = 0, b = 0 } = layout.margin ?? {};
      return noteMargins(element, (axes?.top ?? t) + b);
    }
    delete element.dataset.waiting;
    // Redrawing in the middle of a drag would drop the zoom box.
    if (element._dragging) return;
    // During a drag, the canvas changes many times a second and its axes do not.
    const json = figure.axesOnly && JSON.stringify([data, layout]);
    if (!json || json !== element.lastDrawn) {
      await window.Plotly.react(element, data, layout, CONFIG);
      noteMargins(element, drawnMargins(element));
    }
    element.lastDrawn = json;
    if (!element.listening)
      element.on("plotly_relayout", (/** @type {object} */ change) => this.zoomed(name, change));
    element.listening = true;
    if (shown === this.figures.get(name)) shown.listener?.drawn?.(element, figure);
  },

  /** @type {(name: string, change: object) => void} */
  zoomed(name, change) {
    const shown = this.figures.get(name);
    if (!shown) return;
    plotOf(name).lastDrawn = false;
    for (const key of Object.keys(change)) {
      const [, axis, what] = key.match(/^([xy]axis\d*)\.(range|autorange)/) ?? [];
      if (what === "autorange") delete shown.zoom[axis];
      if (what === "range") shown.zoom[axis] = [...plotOf(name).layout[axis].range];
    }
    setTimeout(() => this.redraw(name, true));
  },

  /** @type {(name: string, revision: number) => Shown["zoom"]} */
  zoomOf(name, revision) {
    const shown = this.figures.get(name);
    return shown?.revision === revision ? shown.zoom : {};
  },

  /**
   * @param {string} name
   * @param {Shown["zoom"]} zoom a range for each axis that is not to show everything
   */
  zoomTo(name, zoom) {
    const shown = this.figures.get(name);
    if (shown) shown.zoom = zoom;
    setTimeout(() => this.redraw(name, true));
  },

  /** @param {string} name */
  redraw(name, zoomed = false) {
    const listener = this.figures.get(name)?.listener;
    if (zoomed) listener?.zoomed?.();
    if (listener) listener.draw();
    else this.draw(name);
  },

  redrawAll() {
    for (const name of this.figures.keys()) this.draw(name);
  },
};
