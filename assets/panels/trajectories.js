// The trajectories: on the canvas while they move, and as Plotly traces once they rest.

import { Beads, roomFor } from "../canvas/beads.js";
import { Painter } from "../canvas/painter.js";
import { byId } from "../page/dom.js";
import { axesOf } from "../page/plotly-axes.js";
import { plots } from "../page/plots.js";
import { view } from "../page/view.js";
import { arrowTime } from "../player/arrow-scale.js";
import { rounded, same } from "../player/helpers.js";
import { extentOf, strokesOf } from "../player/strokes.js";
import { density } from "./density.js";
import { ghost } from "./ghost.js";
import { matrix } from "./matrix.js";
import { minGap } from "./min-gap.js";
import { showNotes } from "./notices.js";
import { starts } from "./start-handles.js";
import { lineTraces, markTraces, overlayTraces, ringTrace } from "./traces.js";

/** @import { Run } from "../player/run.js" */

const NAME = "trajectories";
const REST_MILLISECONDS = 200;
const NOW = { type: "line", yref: "paper", y0: 0, y1: 1, layer: "below" };

/**
 * The pixels that an axis's title and ticks need. Plotly could measure them, but the gap plot
 * below has to have the same margin.
 * @param {number[]} range
 */
function roomForLabels([low, high]) {
  const size = Math.floor(Math.log10(Math.max(-low, high)));
  const step = Math.floor(Math.log10((high - low) / 5));
  const isPower = size > 3 || step < -4;
  const characters = isPower ? size - step + 8 : Math.max(size, 0) - Math.min(step, 0) + 3;
  return 22 + 7.5 * Math.min(characters || 0, 24);
}

export const trajectories = {
  /** @type {Run | null} */
  run: null,
  /** @type {Painter | null} */
  painter: null,
  /** @type {Beads | null} */
  beads: null,
  /** @type {Overlays | null} */
  overlays: null,
  /** @type {Focus | null} */
  focus: null,
  /** @type {Range2 | null} */
  range: null,
  /** @type {"growing" | "fixed" | null} how the axes behave under the hand */
  steady: null,
  /** @type {number | null} */
  arrowTime: null,
  frame: 0,
  handedOver: false,
  /** If not, Plotly draws every frame, which is slower. */
  canPaint: true,
  timer: 0,
  revision: 0,

  /**
   * @param {Run} run
   * @param {number | null} frame where it takes over from the run before, which stays until then
   */
  begin(run, frame) {
    clearTimeout(this.timer);
    if (frame === null) {
      this.painter?.clear();
      this.beads?.clear();
      this.range = this.steady = null;
    }
    if (frame === null || this.focus) this.revision++;
    if (!same(this.overlays?.fields, run.spec.fields)) this.overlays = null;
    Object.assign(this, { run, painter: null, beads: null, focus: null, handedOver: false });
    this.frame = frame ?? 0;
    this.fitRange(true);
  },

  /** The hand has let go. */
  settle() {
    this.steady = null;
    this.fitRange(true);
  },

  /** @param {Overlays} overlays */
  setOverlays(overlays) {
    if (!same(overlays.fields, this.run?.spec.fields) || same(overlays, this.overlays)) return;
    this.overlays = overlays;
    this.fitRange(true);
  },

  fitRange(redraw = false) {
    if (!this.run) return;
    const [low, high] = extentOf(this.run, ghost.run, this.overlays?.traces ?? []);
    const final = this.run.complete && !this.steady;
    const awaitsArrows = view.shows("forces") && this.run.forces && !this.arrowTime;
    const fits = this.range && low >= this.range[0] && high <= this.range[1];
    if (!this.range || final || (!fits && this.steady !== "fixed")) {
      const room = (high - low || 1) * this.spareRoom(this.run.spec, final);
      const below = low === this.run.spec.walls[0] ? Math.min(room, 0.05 * (high - low)) : room;
      this.range = [Math.max(low - below, -1e300), Math.min(high + room, 1e300)];
    } else if (!redraw && !awaitsArrows) return this.explain(this.run);
    this.draw();
  },

  /**
   * The share of the axis to add at each end.
   * @type {(spec: Spec, final: boolean) => number}
   */
  spareRoom: ({ ring, walls }, final) => (ring ? 0 : final || walls.length === 2 ? 0.05 : 0.25),

  /** @param {Focus} focus */
  focusOn(focus) {
    this.focus = focus;
    plots.zoomTo(NAME, { ...focus.zoom, xaxis2: focus.zoom.xaxis });
  },

  /**
   * @param {number} frame
   * @param {boolean} playing
   */
  show(frame, playing) {
    if (!this.run) return;
    const [moved, { focus }] = [frame !== this.frame || playing, this];
    this.frame = frame;
    this.showMoment();
    if (this.handedOver && !moved) return;
    clearTimeout(this.timer);
    if (focus && !playing && frame >= focus.first && frame <= focus.last) return this.handOver();
    if (focus) plots.zoomTo(NAME, {});
    if (!this.canPaint) return this.handOver();
    if (this.handedOver) {
      this.handedOver = false;
      this.draw();
    } else {
      this.painter?.paintTo(frame);
    }
    // A short run is handed over at once. A long one waits, in case the user is still scrubbing.
    if (playing || this.steady) return;
    if (frame * this.run.spec.d <= 20e3 && frame === this.run.spec.frames - 1) this.handOver();
    else this.timer = setTimeout(() => this.handOver(), REST_MILLISECONDS);
  },

  /** All that is drawn of the present alone. */
  showMoment() {
    const { run, frame, beads } = this;
    if (!run || !beads) return;
    beads.paint(run.time(frame));
    if (view.shows("matrix")) matrix.paint(run.steps[frame]);
    if (!view.shows("histogram")) return;
    const [{ fields }, { positionAt, top, bottom }] = [run.spec, beads.axes];
    const t = run.time(frame) || run.timeOfStep(1);
    density.follow({ fields, t, low: positionAt(bottom), high: positionAt(top) }, () => {
      if (!this.run) return;
      this.beads?.paint(this.run.time(this.frame));
      this.explain(this.run);
    });
  },

  handOver() {
    clearTimeout(this.timer);
    this.handedOver = true;
    return this.draw();
  },

  /** @param {Run} run */
  style(run) {
    const side = view.settings.layout === "side" && run.tracks.length > 1;
    const [{ eigenvalues }, { focus }] = [matrix, this];
    return { side, colours: view.shows("colours"), focus, ghost: ghost.run, eigenvalues };
  },

  /**
   * @param {Run} run
   * @returns {import("../canvas/beads.js").Extras}
   */
  extras(run) {
    const histogram = view.shows("histogram") ? () => density.of(run.spec.fields) : null;
    return { run, histogram, arrowTime: this.arrowTime };
  },

  draw() {
    const { run, handedOver, focus } = this;
    if (!run) return;
    byId("matrix").hidden = !view.shows("matrix");
    matrix.follow(view.shows("matrix") && !this.steady ? run.spec : null, () => this.draw());
    // Under the hand the arrows keep their scale, and so grow with γ.
    if (!this.steady || !this.arrowTime) {
      const range = view.heldAxes.position ?? this.range ?? [];
      this.arrowTime = view.shows("forces") ? arrowTime(run, range) : null;
    }
    const style = this.style(run);
    const base = run.spec.figures[style.side ? "side" : "overlay"];
    const [now, zoom] = [run.time(this.frame), plots.zoomOf(NAME, this.revision)];
    const [from, to] = zoom.xaxis ?? zoom.xaxis2 ?? [0, Infinity];
    const { clientWidth, clientHeight } = byId(`${NAME}-plot`);
    const [width, height] = [clientWidth / plots.scale, clientHeight / plots.scale];
    const labels = roomForLabels(zoom.yaxis ?? view.heldAxes.position ?? this.range ?? [0, 1]);
    const r = roomFor(this.extras(run), width, height);
    const margin = { ...base.margin, l: Math.max(base.margin.l, labels), r };
    const [low, high] = zoom.yaxis ?? view.heldAxes.position ?? [0, 0];
    const [centre, ticks] = [(low + high) / 2, zoom.yaxis && { tickmode: "auto" }];
    const line = { ...NOW, x0: now, x1: now, line: { color: "var(--grid)", width: 4 } };
    const layout = {
      ...base,
      margin,
      showlegend: true,
      yaxis: { ...base.yaxis, ...ticks, range: view.heldAxes.position ?? this.range },
      shapes: [...(base.shapes ?? []), ...(focus ? [line] : [])],
    };
    // An event is shown with what follows it.
    const until = focus ? to : Math.min(now, to + (2 * run.spec.T) / (run.spec.frames - 1));
    const data = [
      ...lineTraces(strokesOf(run, style), handedOver ? [from, until] : null, centre),
      ...overlayTraces(this.overlays?.traces ?? [], style.side),
      ...(focus
        ? [ringTrace(run, focus, style.side)]
        : markTraces(run, handedOver ? this.frame : 0, style.side, centre)),
    ];
    this.explain(run);
    const beside = Math.round(byId("stages").clientWidth / plots.scale - width);
    minGap.alignWith({
      times: zoom.xaxis ?? zoom.xaxis2,
      margin: { ...margin, r: margin.r + beside },
      until: focus ? until : undefined,
    });
    return plots.show(NAME, { data, layout, isBackdrop: !handedOver }, this.revision, this);
  },

  /** @param {Run} run */
  explain(run) {
    const nameOf = (/** @type {string} */ key) =>
      document.querySelector(`#${key}-label var`)?.textContent ?? key;
    const [[low, high], [main]] = [view.heldAxes.position ?? [-Infinity, Infinity], run.tracks];
    const notes = [
      this.focus?.words,
      ghost.words(run.spec, nameOf),
      ...(this.overlays?.notes ?? []),
      view.shows("histogram") && (density.lack || density.of(run.spec.fields)?.doubt),
      view.shows("forces") && this.arrowWords(run.spec),
      !run.spec.ring && (main.low < low || main.high > high) && "Some paths leave the held axes.",
    ];
    showNotes("stage-notes", [...new Set(notes.flatMap((note) => note || []))]);
  },

  /** @param {Spec} spec */
  arrowWords({ d, mostArrows }) {
    if (d > mostArrows) return `The arrows need d ≤ ${mostArrows}.`;
    const time = this.arrowTime && rounded(this.arrowTime);
    return (
      time && `Arrows: the speed from repulsion and drift, times ${time}. A very long one is cut.`
    );
  },

  /**
   * What a plot tells its listener.
   * @param {PlotElement} element
   * @param {Figure} figure
   */
  drawn(element, figure) {
    const { run, frame } = this;
    if (!run) return;
    const [axes, strokes] = [axesOf(element), strokesOf(run, this.style(run))];
    this.canPaint = axes !== null;
    if (!axes) return;
    this.painter = new Painter(byId("paths-canvas", HTMLCanvasElement), axes, run, strokes);
    this.beads = new Beads(
      byId("beads-canvas", HTMLCanvasElement),
      axes,
      strokes,
      this.extras(run),
    );
    this.showMoment();
    if (figure.isBackdrop) this.painter.paintTo(frame);
    starts.place(axes, run.spec, this.steady === "fixed");
  },

  resized() {
    this.draw();
  },

  zoomed() {
    if (!Object.keys(plots.zoomOf(NAME, this.revision)).length) this.focus = null;
    if (this.focus) this.handedOver = true;
    this.draw();
  },
};
